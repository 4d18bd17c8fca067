import type { Setting } from './sources/layer.js';

/** Stands in for a value that only the deployed function will know. */
export const UNKNOWN = 'known-only-when-deployed';

/** What code may know of a condition. Its label is for people. */
export interface ConditionFacts {
  readonly label: string;
  readonly kind:
    | 'property'
    | 'profile'
    | 'module'
    | 'missing-module'
    | 'module-version'
    | 'platform'
    | 'resource'
    | 'node-version'
    | 'beans'
    | 'composite'
    // A bundler has answered it.
    | 'settled'
    | 'custom';
  /** What it asks about: settings, profile expressions, packages or paths. */
  readonly keys: readonly string[];
  /** The value or range that it looks for, if any. */
  readonly expected?: string;
  /** Equal for conditions that are sure to ask the same. For a user's own, it is the function. */
  readonly identity: string | object;
}

/** Lets a check plan a context before it is deployed, while some of its settings cannot be known. */
export interface Preflight {
  /** Whether a source, which may be a remote one, is to be left uncalled. */
  skips(source: { readonly name: string; readonly keysUnder?: string }): boolean;
  /** Sees each look-up, and may answer with an `UNKNOWN` value where nothing was found. */
  lookUp(key: string, found: Setting | undefined): Setting | undefined;
  /** Runs a condition's test, and may assume an answer if that depends on what is unknown. */
  decide<T>(condition: ConditionFacts, subject: string, test: () => T): T | boolean;
}
