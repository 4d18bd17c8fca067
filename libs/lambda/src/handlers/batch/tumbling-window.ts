import { builtIn, type Token } from '#conditions';
import { scopeInput } from '#context';

/** The tumbling window of a stream's batch. */
export interface TumblingWindow<State = Record<string, unknown>> {
  /** As ISO 8601 text. */
  readonly start: string;
  readonly end: string;
  /** What earlier records have gathered: at first `{}`. Change or replace it. What a failed record changed is dropped. */
  state: State;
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
}

/** A window's state during one invocation. */
export class WindowState {
  #committed: Record<string, unknown>;

  constructor(private readonly event: WindowedEvent) {
    this.#committed = event.state ?? {};
  }

  get committed(): Record<string, unknown> {
    return this.#committed;
  }

  /** Gives `work` a draft of the state, which counts only if it succeeds. A failed record is delivered again. */
  async transact(work: (window: TumblingWindow) => Promise<unknown>): Promise<void> {
    const before = this.#committed;
    const { start = '', end = '' } = this.event.window ?? {};
    let draft: Record<string, unknown> | undefined;
    await work({
      start,
      end,
      // A state may have a megabyte, so it is copied only for a record that asks for it.
      get state() {
        return (draft ??= structuredClone(before));
      },
      set state(state) {
        draft = state;
      },
    });
    this.#committed = draft ?? before;
  }
}
