import { screen, type ConditionLike } from '#conditions';
import { BeanbootError, describeError, type LayeredEnvironment, type Source } from '#environment';
import type { Blueprint } from '../define/configuration.js';
import type { Import, Importable } from '../define/import.js';
import type { Fault } from '../plan/fault.js';
import type { Plan } from '../plan/plan.js';
import { createNode, declarationsOf, type ConfigurationNode } from './node.js';

/** Far above any real chain of imports. It stops a function that makes a new configuration at every level. */
const MAX_IMPORT_DEPTH = 50_000;

/** Where an import was met. */
export interface ImportSite {
  readonly importer: ConfigurationNode;
  /** The list that gives what is imported here its rank. */
  readonly slot: ConfigurationNode[];
  readonly origin: string;
  readonly depth: number;
  /** Conditions that veto the configurations from here down. */
  readonly filters?: readonly ConditionLike[];
  /** The selectors between the importer and here. */
  readonly selectors?: readonly Importable[];
}

/** A group of deferred imports. `run` is called again for members that turn up while it runs. */
export interface DeferredGroup<Member> {
  run(members: Member[]): Promise<void>;
  /** Called once nothing is left to expand. */
  end?(): void;
}

/** Opens a group for one expansion. What it puts in `slot` ranks after everything that was expanded before. */
export type Deferral<Member> = (expansion: Expansion, slot: ConfigurationNode[]) => DeferredGroup<Member>;

interface Waiting {
  order: number;
  members: { readonly order: number; readonly member: unknown }[];
  readonly slot: ConfigurationNode[];
  readonly group: DeferredGroup<unknown>;
}

/** A step that an import adds to planning. */
export interface Hook {
  readonly stage: 'definitions' | 'instances' | 'advice';
  readonly order: number;
  /** The hook counts if one of these is registered. */
  readonly importers: ConfigurationNode[];
  run(plan: Plan, importers: ConfigurationNode[], nodes: readonly ConfigurationNode[]): unknown;
}

/** Why a starter's beans are absent. Without a `name`, it holds for every starter. */
export interface StarterOff {
  readonly name?: string;
  readonly message: string;
}

/** One walk over the imports of a context, against one environment. */
export class Expansion {
  readonly root = createNode('application', 'application');
  readonly nodes = new Map<Blueprint, ConfigurationNode>();
  readonly faults: Fault[] = [];
  /** Notes for the report, worked out only if there is one. */
  readonly notes: (() => readonly string[])[] = [];
  /** Reasons why starters are off, for the error about a missing bean. */
  readonly startersOff: (() => readonly StarterOff[])[] = [];
  /** The results of deferred groups, in order. */
  readonly sections = new Set<ConfigurationNode[]>();
  readonly hooks = new Map<object, Hook>();
  /** Whether the ordinary imports are done. */
  deferring = false;
  readonly #waiting = new Map<unknown, Waiting>();

  constructor(
    public environment: LayeredEnvironment,
    /** Gives the environment with the sources that a configuration attaches. */
    private readonly attach: (sources: readonly Source[]) => Promise<LayeredEnvironment>,
  ) {
    this.root.registered = true;
  }

  async expand(imports: readonly Importable[]): Promise<void> {
    await this.follow(imports, { importer: this.root, slot: this.root.children, origin: 'application', depth: 0 });
    this.deferring = true;
    for (;;) {
      const due = [...this.#waiting.values()].filter(({ members }) => members.length);
      const [next] = due.sort((a, b) => a.order - b.order || 0);
      if (!next) break;
      this.sections.add(next.slot);
      const members = next.members.splice(0).sort((a, b) => a.order - b.order || 0);
      await next.group.run(members.map(({ member }) => member));
    }
    for (const { group } of this.#waiting.values()) group.end?.();
  }

  async follow(imports: readonly Importable[], site: ImportSite): Promise<void> {
    if (site.depth > MAX_IMPORT_DEPTH) {
      const message = `Imports nest more than ${MAX_IMPORT_DEPTH} deep at ${site.importer.name}. Look for a function that imports itself.`;
      throw new BeanbootError('LIMIT_EXCEEDED', message);
    }
    // Unwinds the stack, so that no chain of imports overflows it.
    await undefined;
    for (const item of imports) {
      if (item?.enter) await item.enter(this, site);
      else this.faults.push({ code: 'INVALID_DEFINITION', flaw: 'import', consumer: site.importer });
    }
  }

  /** The node of a configuration, with the site's importer among its importers. */
  link(blueprint: Blueprint, { importer, slot, origin }: ImportSite): ConfigurationNode {
    let node = this.nodes.get(blueprint);
    if (!node) this.nodes.set(blueprint, (node = createNode(blueprint.name, origin, blueprint)));
    if (node.needs.at(-1) !== importer) node.needs.push(importer);
    slot.push(node);
    return node;
  }

  /** Imports a configuration. It is expanded the first time, unless a condition or a filter refuses it. */
  async enter(blueprint: Blueprint, site: ImportSite): Promise<void> {
    const known = this.nodes.has(blueprint);
    const node = this.link(blueprint, site);
    if (known) return;
    const { filters, depth } = site;
    if (filters) {
      const probe = createNode(node.name, node.origin, { ...blueprint, conditions: filters });
      screen(probe, this);
      if (probe.registered === false) {
        Object.assign(node, { registered: false, questions: probe.questions!.slice(-1) });
        return;
      }
    }
    screen(node, this);
    if (node.registered === false) return;

    node.expanded = true;
    if (blueprint.sources.length) this.environment = await this.attach(blueprint.sources);
    try {
      const { definitions, imports } = declarationsOf(blueprint, this.environment);
      node.definitions = definitions;
      site = { importer: node, slot: node.children, origin: node.origin, depth: depth + 1, filters };
      return this.follow(imports, site);
    } catch (cause) {
      this.faults.push(this.#failure(`Configuration "${node.name}"`, cause));
    }
  }

  /** The site for what a selector chooses. */
  through(selector: Importable, site: ImportSite): ImportSite {
    const selectors = site.selectors ?? [];
    if (selectors.includes(selector) || selectors.length > 1000) {
      throw new BeanbootError('IMPORT_CYCLE', `A selector in ${site.importer.name} selects itself. Break the loop.`);
    }
    return { ...site, selectors: [...selectors, selector] };
  }

  /** Runs a user's function that chooses imports. */
  async guard(
    what: string,
    choose: () => Import | readonly Import[] | Promise<Import | readonly Import[]>,
  ): Promise<Importable[]> {
    try {
      return [await choose()].flat() as Importable[];
    } catch (cause) {
      this.faults.push(this.#failure(what, cause));
      return [];
    }
  }

  /** Puts a member in the group that `key` stands for. A group runs at the lowest order of its members. */
  defer<Member>(key: unknown, order: number, member: Member, open: Deferral<Member>): void {
    let waiting = this.#waiting.get(key);
    if (!waiting) {
      const slot: ConfigurationNode[] = [];
      this.#waiting.set(key, (waiting = { order, members: [], slot, group: open(this, slot) }));
    }
    waiting.order = Math.min(waiting.order, order);
    waiting.members.push({ order, member });
  }

  /** Adds a hook once, however often it is imported. */
  hook(hook: Omit<Hook, 'importers'>, { importer }: ImportSite): void {
    if (!this.hooks.get(hook)?.importers.push(importer)) this.hooks.set(hook, { ...hook, importers: [importer] });
  }

  #failure(what: string, cause: unknown): BeanbootError {
    if (cause instanceof BeanbootError) return cause;
    return this.environment.failure('INVALID_DEFINITION', `${what} failed: ${describeError(cause)}`, cause);
  }
}
