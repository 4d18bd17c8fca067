import {
  BeanbootError,
  describeError,
  environmentWithoutSources,
  loadEnvironment,
  type LayeredEnvironment,
  type Problem,
  type Source,
} from '#environment';
import type { ContextOptions, Stopwatch } from './api.js';
import { decideAll } from './decide/decide.js';
import type { Declarations } from './define/declarations.js';
import type { Expandable } from './expand/expand.js';
import { expandBeans, type Expansion } from './expand/expansion.js';
import type { Plan, Results } from './report/plan.js';
import type { Fault } from './wire/fault.js';
import type { Findings, Graph } from './wire/graph.js';
import type { Node } from './wire/node.js';
import { wire } from './wire/wire.js';

/** What something outside the context, such as a handler, needs of every plan. */
export interface Needs {
  /** Links its dependencies, and gives the singletons that the start is to build for them. */
  linkTo(graph: Graph): Findings & { readonly singletons: readonly Node[] };
}

/** All that a plan is made from. */
export interface Ingredients {
  readonly options: ContextOptions;
  readonly declarations: Declarations;
  /** More may be added until the wiring begins. */
  readonly needs: readonly Needs[];
  /** An environment that was loaded ahead of the plan. */
  readonly environment: LayeredEnvironment | undefined;
  /** Gives the parent's current attempt. */
  readonly parent: (() => Attempt) | undefined;
}

const NO_IMPORT: Fault = { code: 'INVALID_DEFINITION', flaw: 'import' };

/** One attempt to start, as far as planning goes. It calls the stages in order, and runs no factory. */
export class Attempt {
  /** How far it has come. */
  stage: 'environment' | 'imports' | 'wiring' = 'environment';
  /** The sources that have yet to answer. */
  readonly loading = new Set<Source>();
  readonly stopwatch: Stopwatch | undefined;
  /** The singletons that the needs reach. */
  needed: readonly Node[] = [];
  parent: Attempt | undefined;
  /** The results so far. */
  plan: Plan = { parent: undefined, environment: undefined, results: undefined, faults: [] };
  /** The settings so far. A start that has no use for them never makes any. */
  settings: LayeredEnvironment | undefined;
  /** What the start came to, if it failed. */
  failure: readonly Problem[] | undefined;
  private planning: Promise<Plan> | undefined;

  constructor(private readonly ingredients: Ingredients) {
    this.stopwatch = ingredients.options.timing?.start();
  }

  /** A failed attempt is of no more use, and neither is one that is linked to a parent's failed one. */
  get isSpent(): boolean {
    return !!this.failure || !!this.parent?.isSpent;
  }

  /** The finished plan. It never rejects: whatever goes wrong is a fault of the plan. */
  planned(): Promise<Plan> {
    // A report must not wait for a source that never answers.
    if (this.failure) return Promise.resolve(this.plan);
    return (this.planning ??= this.runStages().catch(
      (cause) => (this.plan = { ...this.plan, faults: [faultOf(cause)] }),
    ));
  }

  private async runStages(): Promise<Plan> {
    // Waiting here also lets all the handlers of a module add their needs.
    const environment = await (this.postponedEnvironment() ?? this.loadEnvironment());
    const { parent, faults } = this.plan;
    if (faults.length) return this.plan;
    this.stopwatch?.lap('environment');

    this.stage = 'imports';
    const { declarations } = this.ingredients;
    const imports = declarations.imports as readonly (Partial<Expandable> | undefined)[];
    const expand = imports.find((item) => item?.expand)?.expand;
    if (imports.length && !expand) return (this.plan = { ...this.plan, faults: [NO_IMPORT] });

    const ancestors = parent?.results?.decisions.indexes ?? [];
    const decide = (expansion: Expansion): Pick<Results, 'expansion' | 'decisions'> => {
      this.stopwatch?.lap('imports');
      const decisions = decideAll(expansion, ancestors);
      this.stopwatch?.lap('conditions');
      return { expansion, decisions };
    };
    const { expansion, decisions } = expand
      ? await expand(declarations, ancestors.length, environment(), this.loading, decide)
      : decide(expandBeans(declarations.definitions, ancestors.length, environment));

    this.stage = 'wiring';
    const graph = wire(decisions, expansion.environment, parent?.results?.graph);
    const found = this.ingredients.needs.length || graph.checks.length ? await this.allFaultsOf(graph) : graph.faults;
    this.stopwatch?.lap('wiring');

    const results = { expansion, decisions, graph };
    this.plan = { parent, environment: expansion.environment, results, faults: [...decisions.faults, ...found] };
    return this.plan;
  }

  /**
   * With nothing but variables, and none that is meant for beanboot, a start has no use for settings until something
   * reads one. Making them only then takes a sixth off the start of a small application.
   */
  private postponedEnvironment(): (() => LayeredEnvironment) | undefined {
    const { options, environment: preloaded, parent } = this.ingredients;
    if (preloaded ?? parent ?? options.properties ?? options.args ?? options.sources ?? options.defaults) return;
    const env = { ...(options.env ?? process.env) };
    if (Object.keys(env).join().toLowerCase().includes('beanboot')) return;

    const environment = (): LayeredEnvironment => (this.settings ??= environmentWithoutSources({ ...options, env }));
    this.plan = { parent: undefined, environment, results: undefined, faults: [] };
    return environment;
  }

  private async loadEnvironment(): Promise<() => LayeredEnvironment> {
    const { options, environment: preloaded } = this.ingredients;
    this.parent = this.ingredients.parent?.();
    const parent = this.parent && (await this.parent.planned());
    this.plan = { ...this.plan, parent };

    const settings = preloaded ?? (await loadEnvironment(options, parent?.environment?.(), this.loading));
    const environment = (): LayeredEnvironment => settings;
    this.settings = settings;
    this.plan = { ...this.plan, environment, faults: parent?.faults ?? [] };
    return environment;
  }

  /** Links the needs too, and waits for the validation that is still going on. */
  private async allFaultsOf(graph: Graph): Promise<Fault[]> {
    const linked = this.ingredients.needs.map((needs) => needs.linkTo(graph));
    this.needed = linked.flatMap(({ singletons }) => singletons);
    const findings = [graph, ...linked];
    const late = await Promise.all(findings.flatMap(({ checks }) => checks));
    return [...findings.map(({ faults }) => faults), ...late].flat();
  }
}

export function faultOf(cause: unknown): BeanbootError {
  return cause instanceof BeanbootError
    ? cause
    : new BeanbootError('INVALID_DEFINITION', describeError(cause), { cause });
}
