import { builtIn, type Token } from '#conditions';
import { scopeInput } from '#context';

/** The tumbling window of a stream's batch. */
export interface TumblingWindow<State = Record<string, unknown>> {
  /** As ISO 8601 text. */
  readonly start: string;
  readonly end: string;
  /** What earlier records have gathered: at first `{}`. Change or replace it. What a failed record changed is dropped. */
  state: State;
  /** Set if the state has passed 1 MB, so that Lambda ends it before its time. The window goes on with a new one. */
  readonly isWindowTerminatedEarly?: boolean;
}

/** In a stream handler whose event source mapping has a tumbling window, that window. */
export const TumblingWindow: Token<TumblingWindow> = /* @__PURE__ */ builtIn(
  /* @__PURE__ */ scopeInput('tumbling window'),
);

/** `TumblingWindow` with the type of its state, any member of which may not be there yet. */
export function tumblingWindow<State>(): Token<TumblingWindow<Partial<State>>> {
  return TumblingWindow as Token<TumblingWindow<Partial<State>>>;
}

/** What Lambda adds to the event of such a batch. */
export interface WindowedEvent {
  readonly window?: { readonly start: string; readonly end: string };
  readonly state?: Record<string, unknown> | null;
  readonly isFinalInvokeForWindow?: boolean;
  readonly isWindowTerminatedEarly?: boolean;
}

/** Whether Lambda drops the window's state after this invocation. */
export function endsWindow(event: WindowedEvent | undefined): boolean {
  return !!(event?.isFinalInvokeForWindow || event?.isWindowTerminatedEarly);
}

/** A window with a draft of the state. */
export interface WindowDraft {
  readonly window: TumblingWindow;
  /** Called before each attempt, as what an earlier one changed must not count too. */
  begin(): void;
}

/** A window's state during one invocation. */
export class WindowState {
  /** The ids of the records whose changes are in the state. */
  readonly counted = new Set<string>();
  #committed: Record<string, unknown>;

  constructor(private readonly event: WindowedEvent) {
    this.#committed = event.state ?? {};
  }

  get committed(): Record<string, unknown> {
    return this.#committed;
  }

  /** Gives `work` a draft of the state, which counts only if it succeeds. A failed record is delivered again. */
  async transact(id: string | undefined, work: (draft: WindowDraft) => Promise<unknown>): Promise<void> {
    const before = this.#committed;
    const { start = '', end = '' } = this.event.window ?? {};
    let draft: Record<string, unknown> | undefined;
    let attempts = 0;
    const window: TumblingWindow = {
      start,
      end,
      ...(this.event.isWindowTerminatedEarly && { isWindowTerminatedEarly: true }),
      // A state may have a megabyte, so it is copied only for a record that asks for it.
      get state() {
        return (draft ??= structuredClone(before));
      },
      set state(state) {
        draft = state;
      },
    };
    await work({ window, begin: () => void (attempts++ && (draft = undefined)) });
    this.#committed = draft ?? before;
    if (id) this.counted.add(id);
  }
}
