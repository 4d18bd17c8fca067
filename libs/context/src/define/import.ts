import { expandImports } from '../expand/expand.js';
import type { Expansion, ImportSite } from '../expand/expansion.js';

declare const importBrand: unique symbol;

/** Something to pass to `import()`: a configuration, a selector, a post-processor and so on. */
export interface Import {
  readonly [importBrand]: true;
}

/** The inside of an import. */
export interface Importable extends Import {
  enter(expansion: Expansion, site: ImportSite): unknown;
  /** Each import brings the stage that expands it, which keeps that out of the bundle of a context without any. */
  readonly expand: typeof expandImports;
}

export function importable(enter: Importable['enter']): Importable {
  return { enter, expand: expandImports } as Importable;
}
