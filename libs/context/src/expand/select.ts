import { append, type Environment } from '#environment';
import type { Import } from '../define/import.js';
import { importable, type DeferredGroup, type ImportSite, type Walk } from './walk.js';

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
  const self: Import = importable(async (walk, outer) => {
    const site = walk.through(self, outer);
    if (!site) return;
    const choose = (): Promise<Import[]> =>
      walk.choose(`A selector in ${site.importer.name}`, site, () => selector({ environment: walk.environment }));

    if (!(deferred || group) || walk.isDeferring) return walk.follow(await choose(), site);
    // A member of a group has a say in the place and the result of all the others.
    if (group && !walk.mayTakeEffect(site)) return;
    walk.defer<Member>(group ?? choose, order, { site, choose }, (slot) => selectorGroup(walk, slot, group));
  });
  return self;
}

interface Member {
  readonly site: ImportSite;
  choose(): Promise<Import[]>;
}

function selectorGroup(walk: Walk, slot: ImportSite['slot'], group: SelectOptions['group']): DeferredGroup<Member> {
  return {
    async run(members) {
      const choosers = new Map<Import, ImportSite[]>();
      const chosen: Import[] = [];
      for (const { site, choose } of members) {
        for (const item of await choose()) {
          chosen.push(item);
          append(choosers, item, site);
        }
      }
      const combined =
        typeof group === 'function'
          ? await walk.choose('A selector group', undefined, () => group(chosen, { environment: walk.environment }))
          : chosen;

      for (const item of new Set(combined)) {
        // What the group adds of its own accord is imported by all its members.
        const sites = choosers.get(item) ?? members.map(({ site }) => site);
        for (const site of sites) await walk.follow([item], { ...site, slot });
      }
    },
  };
}
