import type { Layer, Setting } from '../sources/layer.js';

/** Where a value is looked for. */
export interface Place {
  readonly key: string;
  readonly layers: readonly Layer[];
  /** The setting itself, if it has been found already. */
  readonly given?: Setting;
  readonly secret?: boolean;
}
