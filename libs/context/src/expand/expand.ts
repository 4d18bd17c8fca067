import type { Candidate, Ruling } from '#conditions';
import { append, BeanbootError, type LayeredEnvironment, type Source } from '#environment';
import type { Declarations } from '../define/declarations.js';
import { AttachedSources } from './attached-sources.js';
import { Bean, type Applied, type Expansion, type IsApplied, type Preview } from './expansion.js';
import { HeldBack } from './held-back.js';
import { refuseLoops } from './loops.js';
import { inPrecedence } from './precedence.js';
import { previewOf } from './preview.js';
import { numberVisits } from './visibility.js';
import { createVisit, VisitIds, type Visit } from './visit.js';
import { contentsOf, effectsOf, type Hook, type Importable, type Walk } from './walk.js';

/** Each import carries the stage that expands it, which keeps that out of the bundle of a context without any. */
export interface Expandable extends Importable {
  readonly expand: typeof expandImports;
}

export function importable(enter: Importable['enter']): Expandable {
  return { enter, expand: expandImports } as Expandable;
}

/**
 * The second stage. `generation` is the number of the context's ancestors, and `pending` takes the sources that load. What
 * skipped configurations have brought must leave no trace, so it expands again without that until `decide` agrees.
 */
async function expandImports<Decided extends { readonly decisions: { readonly rulings: Rulings } }>(
  declarations: Declarations,
  generation: number,
  base: LayeredEnvironment,
  pending: Set<Source>,
  decide: (expansion: Expansion) => Decided,
): Promise<Decided> {
  const sources = new AttachedSources(base, pending);
  const rounds = { heldBack: new HeldBack(), ids: new VisitIds() };

  for (;;) {
    const walk = await sources.walk(declarations.imports, rounds);
    walk.root.definitions = declarations.definitions;
    const visits = inPrecedence(walk);
    const decided = decide(await expansionOf(walk, visits, generation));
    const isApplied: IsApplied = (visit) => !!decided.decisions.rulings.get(visit)?.isRegistered;
    if (!correct(rounds.heldBack, visits.slice(1), isApplied)) return decided;
  }
}

type Rulings = ReadonlyMap<Candidate, Ruling>;

async function expansionOf(walk: Walk, visits: readonly Visit[], generation: number): Promise<Expansion> {
  const beansOf = await declareBeans(walk, visits, generation);
  const configurations = visits.slice(1);
  let preview: Preview | undefined;

  return {
    getEnvironment: () => walk.environment,
    beans: visits.flatMap(beansOf),
    candidates: visits.flatMap((visit) => (visit === walk.root ? beansOf(visit) : [visit, ...beansOf(visit)])),
    effects: {
      applied: (isApplied) => appliedIn(walk, beansOf, (visit) => visit === walk.root || isApplied(visit)),
      preview: () => (preview ??= previewOf(configurations, generation, walk.environment)),
      notes: () => walk.notes.flatMap((notes) => notes()),
      startersOff: (own) =>
        walk.startersOff
          .flatMap((starters) => starters())
          .filter(({ name }) => !name || (name === 'beanboot') === own)
          .map(({ message }) => message),
    },
  };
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

/** Holds back what acted though it was skipped or excluded, frees what is applied after all, and says if any was. */
function correct(heldBack: HeldBack, configurations: readonly Visit[], isApplied: IsApplied): boolean {
  const wrong = new Map<string, Visit>();
  for (const visit of configurations) {
    const wasHeldBack = heldBack.has(contentsOf(visit));
    if (wasHeldBack ? !visit.isExcluded : visit.isExcluded && visit.isExpanded) wrong.set(contentsOf(visit), visit);
    else if (visit.hasEffects && heldBack.has(effectsOf(visit)) === isApplied(visit))
      wrong.set(effectsOf(visit), visit);
  }
  if (!wrong.size || heldBack.correct([...wrong.keys()])) return wrong.size > 0;

  const names = [...wrong.values()].map(({ name }) => `"${name}"`).join(' and ');
  throw new BeanbootError(
    'INVALID_CONDITION',
    `${names} cannot be decided: it is skipped when its own sources, exclusions and auto-configurations count, and applied when they do not.\n` +
      '  Move those to another configuration, or change the condition.',
  );
}

function appliedIn(walk: Walk, beansOf: (visit: Visit) => Bean[], isApplied: (visit: Visit) => boolean): Applied {
  const visits = inPrecedence(walk, isApplied);
  refuseLoops(visits.filter(isApplied));
  // A configuration comes from where the first importer that is applied comes from.
  for (const visit of visits)
    visit.origin = [...visit.importers].find(([importer]) => isApplied(importer))?.[1] ?? visit.origin;

  const hooks = hooksIn(walk, isApplied).map(([hook]) => hook);
  return {
    configurations: visits.slice(1),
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
