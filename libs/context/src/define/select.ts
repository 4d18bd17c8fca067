import type { Environment } from '#environment';
import type { Deferral, ImportSite } from '../expand/expansion.js';
import { importable, type Import, type Importable } from './import.js';

export interface SelectorContext {
  readonly environment: Environment;
}

type Selection = Import | readonly Import[];

/** Sees what all the selectors of a group chose, and returns what to import instead. */
export type SelectorGroup = (imports: readonly Import[], context: SelectorContext) => Selection | Promise<Selection>;

export interface SelectOptions {
  /** Waits until all ordinary imports are expanded, and ranks after them. */
  readonly deferred?: boolean;
  /** Deferred selectors that share a name or a function run together, in the place of the first. */
  readonly group?: string | SelectorGroup;
  /** Deferred selectors run from low to high. One without a number runs last, but before auto-configuration. */
  readonly order?: number;
}

type Selector = (context: SelectorContext) => Selection | Promise<Selection>;

/**
 * Chooses imports from the settings.
 *
 * @example
 * context.import(select(({ environment }) => (environment.get('queue') === 'sqs' ? sqs : inMemory)));
 */
export function select(selector: Selector, { deferred, group, order = Number.MAX_VALUE }: SelectOptions = {}): Import {
  const self: Importable = importable(async (expansion, outer) => {
    const site = expansion.through(self, outer);
    const choose = (): Promise<Importable[]> =>
      expansion.guard(`A selector in ${site.importer.name}`, () => selector({ environment: expansion.environment }));
    if (!(deferred || group) || expansion.deferring) return expansion.follow(await choose(), site);
    expansion.defer<Member>(group ?? choose, order, { site, choose }, selectorGroup(group));
  });
  return self;
}

interface Member {
  readonly site: ImportSite;
  choose(): Promise<Importable[]>;
}

function selectorGroup(group: SelectOptions['group']): Deferral<Member> {
  return (expansion, slot) => ({
    async run(members) {
      const chosen: (readonly [Importable, ImportSite])[] = [];
      for (const { site, choose } of members) for (const item of await choose()) chosen.push([item, site]);
      const all = chosen.map(([item]) => item);
      const combined =
        typeof group === 'function'
          ? await expansion.guard('A selector group', () => group(all, { environment: expansion.environment }))
          : all;
      for (const item of new Set(combined)) {
        // What the group adds of its own accord is imported by all its members.
        const sites = chosen.filter(([other]) => other === item).map(([, site]) => site);
        for (const site of sites.length ? sites : members.map((member) => member.site)) {
          await expansion.follow([item], { ...site, slot });
        }
      }
    },
  });
}
