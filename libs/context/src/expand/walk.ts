import { screen, settled, type ConditionLike, type Verdict } from '#conditions';
import { append, BeanbootError, describeError, type LayeredEnvironment, type Source } from '#environment';
import type { Definition } from '../define/definition.js';
import type { Import } from '../define/import.js';
import { declarationsOf, subjectOf, type Blueprint } from './blueprint.js';
import type { Adviser, ImportFault, StarterOff, Wrapper } from './expansion.js';
import { createVisit, PASSED, type Visit, type VisitIds } from './visit.js';

/** Far above any real chain of imports. It stops a function that makes a new configuration at every level. */
const MAX_IMPORT_DEPTH = 50_000;
const MAX_SELECTOR_DEPTH = 1000;

/** The inside of an import. */
export interface Importable extends Import {
  enter(walk: Walk, site: ImportSite): unknown;
}

export function importable(enter: Importable['enter']): Importable {
  return { enter } as Importable;
}

/** Where an import was met. */
export interface ImportSite {
  readonly importer: Visit;
  /** The list that gives what is imported here its rank. */
  readonly slot: Visit[];
  readonly origin: string;
  readonly depth: number;
  /** Conditions that veto the configurations from here down. */
  readonly filters?: readonly ConditionLike[];
  /** The selectors between the importer and here. */
  readonly selectors?: readonly Import[];
}

/** A group of deferred imports. `run` is called again for members that turn up while it runs. */
export interface DeferredGroup<Member> {
  run(members: Member[]): Promise<void>;
  /** Called once nothing is left to expand. */
  end?(): void;
}

/** Opens a group for one walk. What it puts in `slot` ranks after everything that was expanded before. */
export type Deferral<Member> = (slot: ImportSite['slot']) => DeferredGroup<Member>;

interface Waiting {
  order: number;
  readonly members: { readonly order: number; readonly member: unknown }[];
  readonly slot: Visit[];
  readonly group: DeferredGroup<unknown>;
}

/** The definitions of one configuration, for a processor to change by replacing them. */
export interface DefinitionList {
  readonly name: string;
  definitions: readonly Definition[];
}

/** A step that an import adds to planning. Those of one kind go by `order`. */
export type Hook = { readonly order: number } & (
  | { readonly wrapper: Wrapper }
  | { readonly adviser: Adviser }
  | {
      /** Gives the definitions that it adds. */
      process(
        lists: readonly DefinitionList[],
        importer: string,
        environment: LayeredEnvironment,
      ): Promise<readonly Definition[]>;
    }
);

/** What a walk has from the rounds before it. */
export interface Round {
  readonly heldBack: ReadonlySet<string>;
  readonly ids: VisitIds;
}

/** What `HeldBack` calls a configuration whose effects are held back, and one that is not expanded at all. */
export const effectsOf = ({ id }: Visit): string => `effects ${id}`;
export const contentsOf = ({ id }: Visit): string => `contents ${id}`;

/** One walk over the imports of a context, against one environment. Each kind of import enters it in its own way. */
export class Walk {
  readonly root: Visit = {
    ...createVisit('', 'application', 'application'),
    screening: PASSED,
    isCertain: true,
    isExpanded: true,
  };
  readonly visits = new Map<Blueprint, Visit>();
  /** The results of deferred groups, in order. */
  readonly sections = new Set<Visit[]>();
  /** Each of these counts only if the configuration that it is filed under is applied. */
  readonly faults = new Map<Visit, ImportFault[]>();
  /** Each import of a hook, in the order in which they were met. */
  readonly hooks: { readonly hook: Hook; readonly importer: Visit }[] = [];
  /** For the report and for errors, and worked out only if there is one. */
  readonly notes: (() => readonly string[])[] = [];
  readonly startersOff: (() => readonly StarterOff[])[] = [];
  /** Whether the ordinary imports are done. */
  isDeferring = false;

  private readonly waiting = new Map<unknown, Waiting>();
  private readonly namesakes = new Map<string, number>();

  constructor(
    public environment: LayeredEnvironment,
    private readonly round: Round,
    /** Gives the environment with the sources that a configuration attaches. */
    private readonly attach: (sources: readonly Source[]) => Promise<LayeredEnvironment>,
  ) {}

  async run(imports: readonly Import[]): Promise<void> {
    await this.follow(imports, { importer: this.root, slot: this.root.children, origin: 'application', depth: 0 });
    this.isDeferring = true;
    for (let next = this.nextGroup(); next; next = this.nextGroup()) {
      this.sections.add(next.slot);
      const members = next.members.splice(0).sort(byOrder);
      await next.group.run(members.map(({ member }) => member));
    }
    for (const { group } of this.waiting.values()) group.end?.();
  }

  private nextGroup(): Waiting | undefined {
    return [...this.waiting.values()].filter(({ members }) => members.length).sort(byOrder)[0];
  }

  async follow(imports: readonly Import[], site: ImportSite): Promise<void> {
    const { importer } = site;
    if (site.depth > MAX_IMPORT_DEPTH) {
      const message = `Imports nest more than ${MAX_IMPORT_DEPTH} deep at ${importer.name}. Look for a function that imports itself.`;
      throw new BeanbootError('LIMIT_EXCEEDED', message);
    }
    // Unwinds the stack, so that no chain of imports overflows it.
    await undefined;
    for (const item of imports as readonly (Partial<Importable & { name: string }> | undefined)[]) {
      try {
        const name = importer === this.root ? undefined : importer.name;
        if (item?.enter) await item.enter(this, site);
        else this.fail({ code: 'INVALID_DEFINITION', flaw: 'import', importer: name, wantedName: item?.name }, site);
      } catch (error) {
        this.failIfApplied(error, importer);
      }
    }
  }

  /** Imports a configuration. It is expanded the first time, unless a condition or a filter refuses it. */
  async enter(blueprint: Blueprint, site: ImportSite): Promise<void> {
    const isKnown = this.visits.has(blueprint);
    const visit = this.mention(blueprint, site);
    if (isKnown || this.round.heldBack.has(contentsOf(visit))) return;

    const { filters, depth } = site;
    const vetted = filters && screen(subjectOf({ name: visit.name, conditions: filters }), this.environment);
    visit.screening =
      vetted?.outcome === 'failed'
        ? { ...vetted, questions: vetted.questions.slice(-1) }
        : screen(visit, this.environment);
    if (visit.screening.outcome === 'failed') return;
    visit.isExpanded = true;
    visit.isCertain = site.importer.isCertain && visit.screening.outcome === 'passed' && !blueprint.isUnique;

    const inside = { importer: visit, slot: visit.children, origin: visit.origin, depth: depth + 1, filters };
    try {
      if (blueprint.sources.length && this.mayTakeEffect(inside))
        this.environment = await this.attach(blueprint.sources);
    } catch (error) {
      this.failIfApplied(error, visit);
    }
    try {
      Object.assign(visit, declarationsOf(blueprint, this.environment));
    } catch (cause) {
      return this.fail(this.failureOf(`Configuration "${visit.name}"`, cause), inside);
    }
    return this.follow(visit.imports, inside);
  }

  /** Notes that a configuration is imported here, and does not expand it. */
  mention(blueprint: Blueprint, { importer, slot, origin }: ImportSite): Visit {
    const visit =
      this.visits.get(blueprint) ??
      createVisit(this.round.ids.of(blueprint, importer, this.namesakes), blueprint.name, origin, blueprint);
    this.visits.set(blueprint, visit);
    if (!visit.importers.has(importer)) visit.importers.set(importer, origin);
    slot.push(visit);
    return visit;
  }

  /** Every configuration that has been met. */
  blueprints(): Blueprint[] {
    return [...this.visits.keys()];
  }

  /** Gives a configuration that has been met its place in a slot. */
  rank(blueprint: Blueprint, slot: ImportSite['slot']): void {
    const visit = this.visits.get(blueprint);
    if (visit) slot.push(visit);
  }

  /** Excludes a configuration. A name stands for one that there is not, which the report lists all the same. */
  exclude(excluded: Blueprint | string, reason: Verdict, slot: ImportSite['slot']): void {
    const visit =
      typeof excluded === 'string'
        ? createVisit(`unknown ${excluded}`, excluded, 'unknown')
        : this.visits.get(excluded);
    if (!visit) return;
    if (typeof excluded === 'string') {
      visit.importers.set(this.root, visit.origin);
      slot.push(visit);
    }
    visit.isExcluded = true;
    visit.screening = { outcome: 'failed', questions: [settled('exclusion', reason)], faults: [] };
  }

  /** An import that acts on more than its own beans asks this first. It may not, if its importer is to be skipped. */
  mayTakeEffect({ importer }: ImportSite): boolean {
    importer.hasEffects = true;
    return !this.round.heldBack.has(effectsOf(importer));
  }

  /** The site for what a selector chooses. There is none if it has chosen itself. */
  through(selector: Import, site: ImportSite): ImportSite | undefined {
    const selectors = site.selectors ?? [];
    const isEndless = selectors.length > MAX_SELECTOR_DEPTH;
    if (!isEndless && !selectors.includes(selector)) return { ...site, selectors: [...selectors, selector] };

    const loop = new BeanbootError(
      'IMPORT_CYCLE',
      `A selector in ${site.importer.name} selects itself. Break the loop.`,
    );
    if (isEndless || site.importer.isCertain) throw loop;
    this.fail(loop, site);
  }

  /** Runs a user's function that chooses imports. */
  async choose(what: string, site: ImportSite | undefined, choose: () => unknown): Promise<Import[]> {
    try {
      return [await choose()].flat() as Import[];
    } catch (cause) {
      this.fail(this.failureOf(what, cause), site);
      return [];
    }
  }

  /** Puts a member in the group that `key` stands for. A group runs at the lowest order of its members. */
  defer<Member>(key: unknown, order: number, member: Member, open: Deferral<Member>): void {
    const slot: Visit[] = [];
    const waiting = this.waiting.get(key) ?? { order, members: [], slot, group: open(slot) };
    this.waiting.set(key, waiting);
    waiting.order = Math.min(waiting.order, order);
    waiting.members.push({ order, member });
  }

  /** A hook takes effect once, however often it is imported. */
  hook(hook: Hook, { importer }: ImportSite): void {
    this.hooks.push({ hook, importer });
  }

  /** Without a site, the fault is the application's. */
  fail(fault: ImportFault, site?: ImportSite): void {
    append(this.faults, site?.importer ?? this.root, fault);
  }

  /** An error ends the walk, unless it is that of a configuration which may yet be skipped. */
  failIfApplied(error: unknown, visit: Visit): void {
    const isEndless =
      error instanceof BeanbootError && (error.code === 'LIMIT_EXCEEDED' || error.code === 'IMPORT_CYCLE');
    if (visit.isCertain || isEndless) throw error;
    append(this.faults, visit, this.failureOf(`An import of "${visit.name}"`, error));
  }

  private failureOf(what: string, cause: unknown): BeanbootError {
    if (cause instanceof BeanbootError) return cause;
    return this.environment.safeError('INVALID_DEFINITION', `${what} failed: ${describeError(cause)}`, cause);
  }
}

/** Two infinite orders are equal, though their difference is no number. */
function byOrder(a: { readonly order: number }, b: { readonly order: number }): number {
  return a.order === b.order ? 0 : a.order - b.order;
}
