import { append, type LayeredEnvironment, type Source } from '#environment';
import type { Declarations } from '../define/declarations.js';
import { AttachedSources } from './attached-sources.js';
import { Bean, type Applied, type Expansion, type IsApplied, type Misjudged, type Preview } from './expansion.js';
import { refuseLoops } from './loops.js';
import { inPrecedence } from './precedence.js';
import { previewOf } from './preview.js';
import { numberVisits } from './visibility.js';
import { createVisit, VisitIds, type Visit } from './visit.js';
import { contentsOf, effectsOf, type Hook, type Walk } from './walk.js';

/** The second stage. A plan may take several rounds of it, which share the sources that have been loaded. */
export class Expander {
  private readonly sources: AttachedSources;
  private readonly ids = new VisitIds();

  constructor(
    private readonly declarations: Declarations,
    /** The number of the context's ancestors. */
    private readonly generation: number,
    environment: LayeredEnvironment,
    /** Has the sources that are loading, for the error about a timeout. */
    loading: Set<Source>,
  ) {
    this.sources = new AttachedSources(environment, loading);
  }

  /** Walks the imports, without the effects and contents that are held back. */
  async expand(heldBack: ReadonlySet<string>): Promise<Expansion> {
    const { declarations, generation, ids } = this;
    const walk = await this.sources.walk(declarations.imports, { heldBack, ids });
    walk.root.definitions = declarations.definitions;
    const visits = inPrecedence(walk);
    const beansOf = await declareBeans(walk, visits, generation);
    const configurations = visits.slice(1);
    let preview: Preview | undefined;

    return {
      environment: walk.environment,
      beans: visits.flatMap(beansOf),
      candidates: visits.flatMap((visit) => (visit === walk.root ? beansOf(visit) : [visit, ...beansOf(visit)])),
      misjudged: (isApplied) => configurations.flatMap((visit) => misjudgementOf(visit, heldBack, isApplied) ?? []),
      applied: (isApplied) => appliedIn(walk, beansOf, (visit) => visit === walk.root || isApplied(visit)),
      preview: () => (preview ??= previewOf(configurations, generation, walk.environment)),
      notes: () => walk.notes.flatMap((notes) => notes()),
      startersOff: () => walk.startersOff.flatMap((starters) => starters()),
    };
  }
}

/** Runs the definition processors, numbers the beans, and gives those that rank with each configuration. */
async function declareBeans(
  walk: Walk,
  visits: readonly Visit[],
  generation: number,
): Promise<(visit: Visit) => Bean[]> {
  const expanded = visits.filter(({ isExpanded }) => isExpanded);
  const ranks = new Map(visits.map((visit, rank) => [visit, rank]));
  const hosted = new Map(expanded.map((visit) => [visit, [visit]]));

  // What a processor adds belongs to all its importers, and so has a place of its own beneath them.
  const additions: Visit[] = [];
  for (const [hook, importers] of hooksIn(walk)) {
    if (!('process' in hook)) continue;
    const byRank = [...new Set(importers)].sort((a, b) => (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0));
    const [first = walk.root] = byRank;
    const added = createVisit('', first.name, first.origin);
    for (const importer of byRank) added.importers.set(importer, importer.origin);
    try {
      added.definitions = await hook.process([...hosted.values()].flat(), first.name, walk.environment);
    } catch (error) {
      for (const importer of byRank) walk.failIfApplied(error, importer);
    }
    append(hosted, first, added);
    additions.push(added);
  }

  numberVisits([...visits, ...additions]);
  for (const visit of [...visits, ...additions]) {
    visit.declaredBy = visit === walk.root || visit.importers.has(walk.root) ? undefined : [...visit.importers.keys()];
  }

  const beans = new Map<Visit, Bean[]>();
  for (const [host, lists] of hosted) {
    const declarersOf = (list: Visit): readonly Visit[] | undefined =>
      list === host && host !== walk.root ? [host] : list.declaredBy;
    beans.set(
      host,
      lists.flatMap((list) => {
        const declaredBy = declarersOf(list);
        return list.definitions.map((definition, at) => new Bean(definition, generation, list.from + at, declaredBy));
      }),
    );
  }
  return (visit) => beans.get(visit) ?? [];
}

/** The hooks that some configurations import, in order, each with those of them that do. */
function hooksIn({ hooks }: Walk, counts: (importer: Visit) => boolean = () => true): [Hook, Visit[]][] {
  const importers = new Map<Hook, Visit[]>();
  for (const { hook, importer } of hooks) if (counts(importer)) append(importers, hook, importer);
  return [...importers].sort(([a], [b]) => a.order - b.order);
}

/** What a round should have held back of a configuration and did not, or the reverse. */
function misjudgementOf(visit: Visit, heldBack: ReadonlySet<string>, isApplied: IsApplied): Misjudged | undefined {
  const { name, isExcluded, isExpanded, hasEffects } = visit;
  const wronglyLeftClosed = heldBack.has(contentsOf(visit)) && !isExcluded;
  const wronglyExpanded = isExpanded && isExcluded;
  if (wronglyLeftClosed || wronglyExpanded) return { id: contentsOf(visit), name };

  const wronglyHeld = heldBack.has(effectsOf(visit)) && isApplied(visit);
  const wronglyActed = !heldBack.has(effectsOf(visit)) && !isApplied(visit);
  if (hasEffects && (wronglyHeld || wronglyActed)) return { id: effectsOf(visit), name };
}

function appliedIn(walk: Walk, beansOf: (visit: Visit) => Bean[], isApplied: (visit: Visit) => boolean): Applied {
  const visits = inPrecedence(walk, isApplied);
  refuseLoops(visits.filter(isApplied));
  // A configuration comes from where the first importer that is applied comes from.
  const originOf = ({ importers, origin }: Visit): string =>
    [...importers].find(([importer]) => isApplied(importer))?.[1] ?? origin;

  const hooks = hooksIn(walk, isApplied).map(([hook]) => hook);
  return {
    configurations: visits.slice(1).map((configuration) => ({ configuration, origin: originOf(configuration) })),
    beans: visits.flatMap(beansOf),
    faults: [...new Set([...walk.faults].flatMap(([visit, faults]) => (isApplied(visit) ? faults : [])))],
    wrappers: hooks.flatMap((hook) => ('wrapper' in hook ? hook.wrapper : [])),
    advise(error, cause) {
      for (const hook of hooks) {
        const advised = 'adviser' in hook && hook.adviser(error, cause, walk.environment);
        if (advised) return advised;
      }
    },
  };
}
