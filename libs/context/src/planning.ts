import {
  BeanbootError,
  describeError,
  invalidProperty,
  loadEnvironment,
  toBoolean,
  type LayeredEnvironment,
  type Problem,
  type Source,
} from '#environment';
import type { ContextOptions, Stopwatch } from './api.js';
import { decide } from './decide/decide.js';
import type { Declarations } from './define/declarations.js';
import { Expander } from './expand/expand.js';
import type { Bean, Misjudged } from './expand/expansion.js';
import { HeldBack } from './expand/held-back.js';
import { LifecycleListener } from './instances/lifecycle.js';
import type { Plan, Results } from './report/plan.js';
import type { Fault } from './wire/fault.js';
import type { Graph } from './wire/graph.js';
import type { Node } from './wire/node.js';
import { wire } from './wire/wire.js';

/** What an entry point requires of every plan. */
export interface Requirements {
  /** Links its dependencies, and gives their faults. `mayWait` lets it put that off if it is idle. */
  linkTo(graph: Graph, mayWait: boolean): Promise<readonly Fault[]>;
  /** What a start is to build for it, if it has been linked to this graph. */
  singletonsIn(graph: Graph): readonly Node[];
  /** Whether, under lazy initialization, beans that no entry point reaches may stay unlinked. */
  allowsPartialWiring(): boolean;
}

/** All that a plan is made from. */
export interface Ingredients {
  readonly options: ContextOptions;
  readonly declarations: Declarations;
  /** More may be added until the wiring begins. */
  readonly requirements: readonly Requirements[];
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
  /** What the start came to, if it failed. */
  failedWith: readonly Problem[] | undefined;
  /** Whether a singleton waits until it is needed, unless its definition says otherwise. */
  isLazy = false;
  /** Whether only that is wired which must be there at the start, or which an entry point in use reaches. */
  wiresPartly = false;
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
    // Waiting here also lets a module add all its entry points.
    const loaded = await this.loadEnvironment();
    const { parentPlan, faults } = this.plan;
    if (faults.length) return this.plan;
    this.stopwatch?.lap('environment');

    this.currentStage = 'imports';
    const { expansion, decisions } = await this.expandAndDecide(loaded);
    const { environment } = expansion;

    this.currentStage = 'wiring';
    const { requirements } = this.ingredients;
    this.isLazy = asksForLaziness(environment);
    this.wiresPartly = this.isLazy && requirements.some((it) => it.allowsPartialWiring());
    const roots = this.wiresPartly ? decisions.registered.filter(isNeededAtStart) : decisions.registered;
    const graph = wire(decisions, roots, environment, parentPlan?.results?.graph);
    const found = await Promise.all([...requirements.map((it) => it.linkTo(graph, this.wiresPartly)), ...graph.checks]);
    this.stopwatch?.lap('wiring');

    const results = { expansion, decisions, graph };
    const all = [decisions.faults, graph.faults, ...found].flat();
    return (this.plan = { parentPlan, environment, results, faults: [...new Set(all)] });
  }

  private async loadEnvironment(): Promise<LayeredEnvironment> {
    const { options, preloaded } = this.ingredients;
    this.parentAttempt = this.ingredients.getParentAttempt?.();
    const parentPlan = this.parentAttempt && (await this.parentAttempt.planned());
    this.plan = { ...this.plan, parentPlan };

    const environment = preloaded ?? (await loadEnvironment(options, parentPlan?.environment, this.loading));
    this.plan = { ...this.plan, environment, faults: parentPlan?.faults ?? [] };
    return environment;
  }

  /**
   * What a skipped configuration has brought must leave no trace, and yet it may have had a say in the decisions. So
   * each round holds back what the last one skipped, until the verdicts agree with what was held back.
   */
  private async expandAndDecide(environment: LayeredEnvironment): Promise<Omit<Results, 'graph'>> {
    const ancestors = this.plan.parentPlan?.results?.decisions.indexes ?? [];
    const expander = new Expander(this.ingredients.declarations, ancestors.length, environment, this.loading);
    const heldBack = new HeldBack();
    for (;;) {
      const expansion = await expander.expand(heldBack.ids);
      this.stopwatch?.lap('imports');
      const decisions = decide(expansion, ancestors);
      this.stopwatch?.lap('conditions');

      const misjudged = expansion.misjudged((it) => !!decisions.rulings.get(it)?.isRegistered);
      if (!misjudged.length) return { expansion, decisions };
      if (!heldBack.correct([...new Set(misjudged.map(({ id }) => id))])) throw undecidable(misjudged);
    }
  }
}

function undecidable(misjudged: readonly Misjudged[]): BeanbootError {
  const names = misjudged.map(({ name }) => `"${name}"`).join(' and ');
  return new BeanbootError(
    'INVALID_CONDITION',
    `${names} cannot be decided: it is skipped when its own sources, exclusions and auto-configurations count, and applied when they do not.\n` +
      '  Move those to another configuration, or change the condition.',
  );
}

function asksForLaziness(environment: LayeredEnvironment): boolean {
  const isLazy = toBoolean(environment.get(LAZY_INITIALIZATION) || 'no');
  if (isLazy !== undefined) return isLazy;
  throw invalidProperty(`Set ${LAZY_INITIALIZATION} to true or false.`);
}

function isNeededAtStart({ definition, types }: Bean): boolean {
  return definition.lazy === false || types.includes(LifecycleListener);
}

/** Whether a start builds a bean although nothing has asked for it. */
export function isEager({ scope, bean }: Node, { isLazy }: Attempt): boolean {
  return scope === 'singleton' && !(bean?.definition.lazy ?? isLazy);
}

export function faultOf(cause: unknown): BeanbootError {
  return cause instanceof BeanbootError
    ? cause
    : new BeanbootError('INVALID_DEFINITION', describeError(cause), { cause });
}
