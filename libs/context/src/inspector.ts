import type { Container } from './container.js';
import type { Demand } from './plan/make-plan.js';

/**
 * What the command puts in place before it loads a module, so that it sees the module's contexts and handlers and
 * nothing starts. It is a global because a bundle has a copy of beanboot of its own.
 */
export interface Inspector {
  /** Hears of each new context, and keeps it from building. */
  adopt(context: Container): void;
  /** Hears of each new handler, and gives what is to be its `ready`. */
  holdHandler(context: Container, demand: Demand): Promise<void>;
}

export const INSPECTOR: unique symbol = /* @__PURE__ */ Symbol.for('beanboot.inspector');

export function inspector(): Inspector | undefined {
  return (globalThis as { [INSPECTOR]?: Inspector })[INSPECTOR];
}
