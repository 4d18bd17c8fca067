import type { Token } from '#conditions';
import { properties } from '#context';
import { prop } from '#environment';

/** Each key is the partition key and perhaps a sort key: an attribute's name, with `:N` or `:B` if it is no string. */
export interface TableSpec {
  readonly key: readonly string[];
  readonly secondaryIndexes?: Readonly<Record<string, readonly string[]>>;
}

export type TableSpecs = Readonly<Record<string, TableSpec>>;

export const StandInSettings: Token<{ readonly postgres: boolean | undefined; readonly tables: TableSpecs }> =
  /* @__PURE__ */ (() =>
    properties('beanboot.stand-ins', {
      postgres: prop
        .boolean()
        .optional()
        .describe('Whether a service without an address gets PGlite. Unset, it does if it could not start otherwise'),
      tables: prop
        .map({
          key: prop.list(prop.string()).describe('The partition key, and perhaps a sort key. Add :N for a number'),
          secondaryIndexes: prop.map(prop.list(prop.string())).describe('The key of each index, by its name'),
        })
        .describe('The tables that dynalite is to have, by name: each with a key, and perhaps secondary-indexes'),
    }))();
