import {
  BeanbootError,
  describeError,
  environmentWithoutSources,
  invalidProperty,
  loadEnvironment,
  toBoolean,
  type LayeredEnvironment,
  type Problem,
  type Source,
} from '#environment';
import type { ContextOptions, Stopwatch } from './api.js';
import { decideAll } from './decide/decide.js';
import type { Declarations } from './define/declarations.js';
import type { Expandable } from './expand/expand.js';
import { expandBeans, type Expansion } from './expand/expansion.js';
import { loadDiagnostics } from './report/load-diagnostics.js';
import type { Plan, Results } from './report/plan.js';
import type { Fault } from './wire/fault.js';
import type { Graph } from './wire/graph.js';
import type { Node } from './wire/node.js';
import { wire } from './wire/wire.js';

/** What something outside the context, such as a handler, needs of every plan. */
export interface Needs {
  /** Links its dependencies, and gives their faults. */
  linkTo(graph: Graph): Promise<readonly Fault[]>;
  /** What a start is to build for it, if it has been linked to this graph. */
  singletonsIn(graph: Graph): readonly Node[];
  /** Under lazy initialization, what is to take the place of `wire`. */
  wiringOnDemand?(): Promise<typeof wire | undefined>;
}

/** All that a plan is made from. */
export interface Ingredients {
  readonly options: ContextOptions;
  readonly declarations: Declarations;
  /** More may be added until the wiring begins. */
  readonly needs: readonly Needs[];
  /** An environment that was loaded ahead of the plan. */
  readonly preloaded: LayeredEnvironment | undefined;
  readonly getParentAttempt: (() => Attempt) | undefined;
}

const LAZY_INITIALIZATION = 'beanboot.main.lazy-initialization';

/** One attempt to start, as far as planning goes. It calls the stages in order, and runs no factory. */
export class Attempt {
  /** How far it has come. */
  currentStage: 'environment' | 'imports' | 'wiring' = 'environment';
  /** The sources that have yet to answer. */
  readonly loading = new Set<Source>();
  readonly stopwatch: Stopwatch | undefined;
  parentAttempt: Attempt | undefined;
  /** The results so far. */
  plan: Plan = { faults: [] };
  /** The settings so far. A start that has no use for them never makes any. */
  settings: LayeredEnvironment | undefined;
  /** What the start came to, if it failed. */
  failedWith: readonly Problem[] | undefined;
  /** Whether a singleton waits until it is needed, unless its definition says otherwise. */
  isLazy: boolean | undefined;
  private planning: Promise<Plan> | undefined;

  constructor(private readonly ingredients: Ingredients) {
    this.stopwatch = ingredients.options.timing?.start();
  }

  /** A failed attempt is of no more use, and neither is one that is linked to a parent's failed one. */
  get isSpent(): boolean {
    return !!this.failedWith || !!this.parentAttempt?.isSpent;
  }

  /** The finished plan. It never rejects: whatever goes wrong is a fault of the plan. */
  planned(): Promise<Plan> {
    // A report must not wait for a source that never answers.
    if (this.failedWith) return Promise.resolve(this.plan);
    return (this.planning ??= this.runStages().catch(
      (cause) => (this.plan = { ...this.plan, faults: [faultOf(cause)] }),
    ));
  }

  private async runStages(): Promise<Plan> {
    // Waiting here also lets all the handlers of a module add their needs.
    const getEnvironment = await (this.postponedEnvironment() ?? this.loadEnvironment());
    const { parentPlan, faults } = this.plan;
    if (faults.length) return this.plan;
    this.stopwatch?.lap('environment');

    this.currentStage = 'imports';
    const { declarations } = this.ingredients;
    const imports = declarations.imports as readonly (Partial<Expandable & { name: string }> | undefined)[];
    const expand = imports.find((item) => item?.expand)?.expand;
    if (imports.length && !expand)
      return (this.plan = {
        ...this.plan,
        faults: [{ code: 'INVALID_DEFINITION', flaw: 'import', wantedName: imports[0]?.name }],
      });

    const hasOverrides = declarations.definitions.some(({ overrides }) => overrides);
    const withOverrides = hasOverrides ? (await loadDiagnostics()).ruleWithOverrides : undefined;
    const ancestors = parentPlan?.results?.decisions.indexes ?? [];
    const decide = (expansion: Expansion): Pick<Results, 'expansion' | 'decisions'> => {
      this.stopwatch?.lap('imports');
      const decisions = decideAll(expansion, ancestors, withOverrides);
      this.stopwatch?.lap('conditions');
      return { expansion, decisions };
    };
    const { expansion, decisions } = expand
      ? await expand(declarations, ancestors.length, getEnvironment(), this.loading, decide)
      : decide(expandBeans(declarations.definitions, ancestors.length, getEnvironment));

    this.currentStage = 'wiring';
    const { needs } = this.ingredients;
    this.isLazy = !!this.settings && asksForLaziness(expansion.getEnvironment());
    const onDemand = this.isLazy && (await needs.find((it) => it.wiringOnDemand)?.wiringOnDemand?.());
    const graph = (onDemand || wire)(decisions, expansion.getEnvironment, parentPlan?.results?.graph);
    const found = await Promise.all([...needs.map((it) => it.linkTo(graph)), ...graph.checks]);
    this.stopwatch?.lap('wiring');

    const results = { expansion, decisions, graph };
    this.plan = {
      parentPlan,
      getEnvironment: expansion.getEnvironment,
      results,
      faults: [decisions.faults, graph.faults, ...found].flat(),
    };
    return this.plan;
  }

  /**
   * With nothing but variables, and none that is meant for beanboot, a start has no use for settings until something
   * reads one. Making them only then takes a sixth off the start of a small application.
   */
  private postponedEnvironment(): (() => LayeredEnvironment) | undefined {
    const { options, preloaded } = this.ingredients;
    if (preloaded ?? options.parent ?? options.properties ?? options.args ?? options.sources ?? options.defaults)
      return;
    const env = { ...(options.env ?? process.env) };
    if (Object.keys(env).join().toLowerCase().includes('beanboot')) return;

    const getEnvironment = (): LayeredEnvironment => (this.settings ??= environmentWithoutSources({ ...options, env }));
    this.plan = { getEnvironment, faults: [] };
    return getEnvironment;
  }

  private async loadEnvironment(): Promise<() => LayeredEnvironment> {
    const { options, preloaded } = this.ingredients;
    this.parentAttempt = this.ingredients.getParentAttempt?.();
    const parentPlan = this.parentAttempt && (await this.parentAttempt.planned());
    this.plan = { ...this.plan, parentPlan };

    const settings = preloaded ?? (await loadEnvironment(options, parentPlan?.getEnvironment?.(), this.loading));
    const getEnvironment = (): LayeredEnvironment => settings;
    this.settings = settings;
    this.plan = { ...this.plan, getEnvironment, faults: parentPlan?.faults ?? [] };
    return getEnvironment;
  }
}

function asksForLaziness(environment: LayeredEnvironment): boolean {
  const isLazy = toBoolean(environment.get(LAZY_INITIALIZATION) || 'no');
  if (isLazy !== undefined) return isLazy;
  throw invalidProperty(`Set ${LAZY_INITIALIZATION} to true or false.`);
}

export function faultOf(cause: unknown): BeanbootError {
  return cause instanceof BeanbootError
    ? cause
    : new BeanbootError('INVALID_DEFINITION', describeError(cause), { cause });
}
