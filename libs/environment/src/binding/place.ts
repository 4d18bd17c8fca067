import type { Layer, Setting } from '../sources/layer.js';
import type { Claim } from './claims.js';

/** Where a value is looked for. */
export interface Place {
  readonly key: string;
  readonly layers: readonly Layer[];
  /** The keys that are declared around it, its own included. */
  readonly claims: readonly Claim[];
  /** The key of the innermost item or entry that it lies in. */
  readonly within?: string;
  /** The setting itself, if it has been found already. */
  readonly given?: Setting;
  readonly secret?: boolean;
}
