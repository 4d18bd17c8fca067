import type { Candidate, Index, Ruling } from '#conditions';
import type { Applied, Bean, ImportFault } from '../expand/expansion.js';

/** What the third stage gives: who is registered, and why. */
export interface Decisions {
  /** In order of precedence, the skipped ones included. */
  readonly beans: readonly Bean[];
  /** The registered beans, in that order. */
  readonly registered: readonly Bean[];
  /** The registered beans of this context, and then those of each ancestor. */
  readonly indexes: readonly Index<Bean>[];
  /** A bean of the application's own that has no condition needs none. */
  readonly rulings: ReadonlyMap<Candidate, Ruling>;
  /** For each bean that was replaced, the override that did it. */
  readonly replacements: ReadonlyMap<Candidate, Bean>;
  /** What the configurations come to. */
  readonly applied: Applied;
  readonly faults: readonly ImportFault[];
}
