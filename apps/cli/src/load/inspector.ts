import { addEntryPoint, INSPECTOR, plannerOf, type Context, type ContextOptions, type Inspector } from '#context';
import { UNKNOWN } from '#environment';
import type { HandlerFacts } from '#lambda';
import { keepSecretsOf } from '../known-secrets.js';
import { refuseOtherRelease } from './other-release.js';

/** A handler that was made while a module loaded. */
export interface HeldHandler {
  readonly context: Context;
  readonly ready: Promise<void>;
  readonly facts: HandlerFacts;
  rename(name: string): void;
}

/** Watches a module load, and keeps its contexts from building anything. They are planned, so settings can be read. */
export class LoadInspector implements Inspector {
  /** Each context, with the options that it was given. */
  readonly contexts = new Map<Context, ContextOptions>();
  readonly handlers: HeldHandler[] = [];
  /** Whether the module asked for a bean, and so was given a dummy. */
  gaveDummy = false;
  /** Whether a context was wired before it had a handler, and so was wired whole even under lazy initialization. */
  startedEarly = false;

  constructor(private readonly adjust: (options: ContextOptions) => ContextOptions) {}

  async watch<T>(load: () => Promise<T>): Promise<T> {
    Reflect.set(globalThis, INSPECTOR, this);
    try {
      return await load();
    } finally {
      Reflect.deleteProperty(globalThis, INSPECTOR);
    }
  }

  adopt(context: Context): void {
    refuseOtherRelease(context);
    keepSecretsOf(context);
    const planner = plannerOf(context);
    this.contexts.set(context, planner.options);
    planner.options = this.adjust(planner.options);

    const refresh = (): Promise<void> => planner.plan();
    const get = (dependency: never): unknown => {
      this.gaveDummy = true;
      addEntryPoint(context, 'The module', [dependency]);
      return DUMMY;
    };
    const resolve = async (dependency: never): Promise<unknown> => {
      await refresh();
      return get(dependency);
    };
    Object.assign(context, { refresh, get, resolve, openScope: () => DUMMY });
  }

  holdEntryPoint(context: Context, { rename }: Pick<HeldHandler, 'rename'>, facts: HandlerFacts = {}): Promise<void> {
    const isFirst = !this.handlers.some((it) => it.context === context);
    this.startedEarly ||= isFirst && plannerOf(context).currentStage === 'wiring';
    const ready = plannerOf(context).plan();
    this.handlers.push({ context, ready, rename, facts });
    return ready;
  }
}

/** Takes any use without complaint, so that a module which only hands a bean on, say to middleware, still loads. */
export const DUMMY: unknown = new Proxy(function () {}, {
  get(_, name) {
    if (name === 'then') return undefined;
    if (name === Symbol.iterator) return () => [].values();
    return name === Symbol.toPrimitive || name === 'toJSON' ? () => UNKNOWN : DUMMY;
  },
  apply: () => DUMMY,
  construct: () => DUMMY as object,
});
