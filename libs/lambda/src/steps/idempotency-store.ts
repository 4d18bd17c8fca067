import { builtIn, token, type Token } from '#conditions';
import type { Call } from '../pipeline/types.js';

/** What tells one piece of work from all others. */
export interface IdempotencyKey {
  /** Plain JSON. The order of an object's members does not count. */
  readonly value: unknown;
  /** The handler's `keyPrefix`, or else the function's name. */
  readonly prefix: string | undefined;
}

/** What a store says to a key that is not being worked on. */
export type IdempotencyClaim =
  | { readonly isDone: true; /** As it was recorded. */ readonly reply: string | undefined }
  | {
      readonly isDone: false;
      /** The work is done. Exactly one of these two is called, unless the process ends first. */
      record(reply: string | undefined): Promise<void>;
      /** The work has failed, and may be tried again at once. */
      release(): Promise<void>;
    };

/** Remembers what has been done, for the `idempotency` option of handlers. */
export interface IdempotencyStore {
  /** Takes a key until the call's deadline. It rejects if another call holds it. */
  claim(key: IdempotencyKey, call: Call): Promise<IdempotencyClaim>;
  /** All work is done each time, and `claim` is never called. */
  readonly isOff?: boolean;
}

export const IdempotencyStore: Token<IdempotencyStore> = /* @__PURE__ */ builtIn(
  /* @__PURE__ */ token('idempotency'),
  'Import powertoolsIdempotencyAutoConfiguration, or use createApplication() with beanboot as a dependency.',
);
