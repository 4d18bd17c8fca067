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
import type { Decisions } from './decide/decisions.js';
import type { Declarations } from './define/declarations.js';
import type { Dependency } from './define/dependency.js';
import type { Expandable } from './expand/expand.js';
import { expandBeans, type Expansion } from './expand/expansion.js';
import type { Plan } from './report/plan.js';
import type { Fault } from './wire/fault.js';
import type { Node } from './wire/node.js';
import { wire } from './wire/wire.js';

/** What something outside the context, such as a handler, needs of every plan. */
export interface Needs {
  /** What errors call it. */
  name: string;
  readonly dependencies: readonly Dependency[];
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

/** One attempt to start, as far as planning goes. It calls the stages in order, and runs no factory. */
export class Attempt {
  /** How far it has come. */
  stage: 'environment' | 'imports' | 'wiring' = 'environment';
  /** The sources that have yet to answer. */
  readonly loading = new Set<Source>();
  readonly stopwatch: Stopwatch | undefined;
  /** The nodes that were linked for each of the needs. */
  readonly linked = new Map<Needs, readonly Node[]>();
  parent: Attempt | undefined;
  /** The results so far. */
  plan: Plan = { parent: undefined, environment: undefined, results: undefined, faults: [] };
  /** Whether there are settings yet, which a start that has no use for them never makes. */
  hasSettings = false;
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
    this.parent = this.ingredients.parent?.();
    const parent = this.parent && (await this.parent.planned());
    this.plan = { ...this.plan, parent };
    // Waiting here also lets all the handlers of a module add their needs.
    const environment = await this.loadEnvironment(parent);
    this.plan = { ...this.plan, environment, faults: parent?.faults ?? [] };
    if (this.plan.faults.length) return this.plan;
    this.stopwatch?.lap('environment');

    this.stage = 'imports';
    const imports = this.ingredients.declarations.imports as readonly (Partial<Expandable> | undefined)[];
    const expandImports = imports.find((item) => item?.expand)?.expand;
    if (imports.length && !expandImports)
      return (this.plan = { ...this.plan, faults: [{ code: 'INVALID_DEFINITION', flaw: 'import' }] });
    const { expansion, decisions } = await this.expandAndDecide(environment, parent, expandImports);

    this.stage = 'wiring';
    const graph = wire(decisions, expansion.environment, parent?.results?.graph);
    const findings = [
      graph,
      ...this.ingredients.needs.map((needs) => {
        const linked = graph.link(needs.dependencies, needs.name);
        this.linked.set(needs, linked.nodes);
        return linked;
      }),
    ];
    const checks = findings.flatMap((it) => it.checks);
    const late: Fault[] = checks.length ? (await Promise.all(checks)).flat() : [];
    this.stopwatch?.lap('wiring');

    const faults = [...decisions.faults, ...findings.flatMap((it) => it.faults), ...late];
    this.plan = { parent, environment: expansion.environment, results: { expansion, decisions, graph }, faults };
    return this.plan;
  }

  private async loadEnvironment(parent: Plan | undefined): Promise<() => LayeredEnvironment> {
    const { options, environment: preloaded } = this.ingredients;
    const env = { ...(options.env ?? process.env) };
    const hasOnlyVariables = !(
      preloaded ??
      parent ??
      options.properties ??
      options.args ??
      options.sources ??
      options.defaults
    );

    // With no variable that is meant for beanboot, a start has no use for settings until something reads one. Making
    // them only then takes a sixth off the start of a small application.
    if (hasOnlyVariables && !/beanboot/i.test(Object.keys(env).join())) {
      let made: LayeredEnvironment | undefined;
      return () => {
        this.hasSettings = true;
        return (made ??= environmentWithoutSources({ ...options, env }));
      };
    }
    const loaded = preloaded ?? (await loadEnvironment(options, parent?.environment?.(), this.loading));
    this.hasSettings = true;
    return () => loaded;
  }

  /** What skipped configurations have brought must leave no trace, so these two stages may be run again without it. */
  private async expandAndDecide(
    environment: () => LayeredEnvironment,
    parent: Plan | undefined,
    expandImports: Expandable['expand'] | undefined,
  ): Promise<{ expansion: Expansion; decisions: Decisions }> {
    const { declarations } = this.ingredients;
    const ancestors = parent?.results?.decisions.indexes ?? [];
    let expansion = expandImports
      ? await expandImports(declarations, ancestors.length, environment(), this.loading)
      : expandBeans(declarations.definitions, ancestors.length, environment);
    this.stopwatch?.lap('imports');

    for (;;) {
      const decisions = decideAll(expansion, ancestors);
      const revised =
        expansion.imports && (await expansion.imports.revise((it) => !!decisions.rulings.get(it)?.isRegistered));
      if (!revised) {
        this.stopwatch?.lap('conditions');
        return { expansion, decisions };
      }
      expansion = revised;
    }
  }
}

export function faultOf(cause: unknown): BeanbootError {
  return cause instanceof BeanbootError
    ? cause
    : new BeanbootError('INVALID_DEFINITION', describeError(cause), { cause });
}
