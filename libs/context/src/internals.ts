import { wrongState, type LayeredEnvironment } from '#environment';
import type { Context, ContextOptions } from './api.js';
import type { Instances } from './instances/instances.js';
import type { Attempt, Requirements } from './planning.js';
import type { Observer } from './start.js';

/**
 * What the rest of this lib may do with a context, beyond its public API. It is found under a registered symbol,
 * because the context may come from the other module format, or from a bundle.
 */
export interface Internals {
  readonly layout: number;
  /** What other libs keep for as long as the context lives, across its attempts to start. */
  readonly attachments: Map<symbol, unknown>;
  /** They can be replaced until planning begins. */
  options: ContextOptions;
  /** Whether it, or an ancestor, has begun to close. */
  readonly isClosing: boolean;
  /** The latest attempt to start, if there is one. */
  readonly attempt: Attempt | undefined;
  /** The instances of the start that is under way or done. */
  readonly instances: Instances | undefined;
  /** Makes an attempt if there is none, which closes registration. */
  ensureAttempt(): Attempt;
  /** More may be added at any time. They count from the next wiring on. */
  readonly requirements: Requirements[];
  /** A new context with the same declarations and requirements. */
  copy(options: ContextOptions): Context;
  /** Has the first attempt use these settings, which can be read from now on. */
  preload(environment: LayeredEnvironment): void;
  observer: Observer | undefined;
  readonly isReady: boolean;
  /** The names of what a start is waiting for: sources, and the beans whose own factory or `init` is running. */
  pending(): string[];
}

export const INTERNALS: unique symbol = /* @__PURE__ */ Symbol.for('beanboot.internals');

/** The command reads the insides of a bundle's own beanboot. Raise this whenever what it reads there changes. */
export const LAYOUT = 3;

export function internalsOf(context: Context): Internals {
  const internals = (context as Partial<Record<typeof INTERNALS, Internals>> | undefined)?.[INTERNALS];
  if (!internals) throw new TypeError('This is no context. Make one with createContext().');
  if (internals.layout === LAYOUT) return internals;
  throw wrongState(
    'This context was made by another release of beanboot. If it is in a bundle, build that again. Otherwise install beanboot only once.',
  );
}

/**
 * What the command puts in place before it loads a module, so that it sees the module's contexts and entry points and
 * nothing starts. It is a global because a bundle has a copy of beanboot of its own.
 */
export interface Inspector {
  /** Hears of each new context, and may keep it from building. */
  adopt(context: Context): void;
  /** Hears of each new entry point that would start a context, with what its maker says of it. It gives the promise to use in place of that start. */
  holdEntryPoint?(context: Context, entryPoint: { rename(name: string): void }, facts: object): Promise<void>;
  /** Hears of each file of settings or definitions that is looked for. */
  noteFile?(path: string): void;
}

export const INSPECTOR: unique symbol = /* @__PURE__ */ Symbol.for('beanboot.inspector');

export function inspector(): Inspector | undefined {
  return (globalThis as { [INSPECTOR]?: Inspector })[INSPECTOR];
}
