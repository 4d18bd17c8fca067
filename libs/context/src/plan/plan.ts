import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Candidate, Index } from '#conditions';
import { BeanbootError, describeError, loadEnvironment, type LayeredEnvironment, type Source } from '#environment';
import type { Build } from '../build/build.js';
import { Owner } from '../build/owner.js';
import type { Container } from '../container.js';
import type { ContextOptions } from '../context.js';
import type { ConfigurationNode } from '../expand/node.js';
import type { Preview } from '../expand/preview.js';
import type { Stopwatch } from '../extend/timing.js';
import type { Report } from '../report/report.js';
import type { RequestScope } from '../serve/scope.js';
import { wireBeans } from '../wire/wire.js';
import { createBean, type Bean } from './bean.js';
import { decideBeans } from './decisions.js';
import type { Fault } from './fault.js';

/** Links what a handler needs into a plan, adding faults to it, and gives the singletons to build at the start. */
export type Demand = (plan: Plan) => Bean[];

/** Everything that one attempt to start has found out. Each stage fills in its part; a retry begins a new plan. */
export interface Plan {
  readonly container: Container;
  readonly options: ContextOptions;
  readonly faults: Fault[];

  // Load environment.
  environment?: LayeredEnvironment;
  readonly loading: Set<Source>;
  /** The plans of the parent, its parent and so on. */
  ancestors: Plan[];
  debug?: boolean;

  // Expand imports.
  configurations?: ConfigurationNode[];
  beans: Bean[];
  /** Beans and undecided configurations, in order of precedence. */
  candidates: Candidate[];
  preview?: () => Preview;

  // Decide conditions.
  index: Index<Bean>;
  decided?: boolean;
  afterDecisions?: () => void;

  // Wire and validate.
  /** The bean that a type gives. */
  readonly chosen: WeakMap<object, Bean>;
  /** Validation that is still going on. */
  readonly checks: Promise<unknown>[];
  /** Singletons that handlers need at the start. */
  demanded: Bean[];

  // Build, serve and close.
  /** Owns the singletons. */
  readonly owner: Owner;
  refreshed?: boolean;
  /** The bean that a dependency gives to `get`. */
  readonly served: WeakMap<object, Bean>;
  /** Holds the current request scope, once a `lazy` dependency needs that. A family of contexts shares it. */
  ambient: { storage?: AsyncLocalStorage<RequestScope> };
  /** Puts instances in an order that respects `lazy` dependencies, if there are any. */
  arrange?: (builds: Build[]) => void;

  // Report.
  readonly additions: ((report: Report) => void)[];
  /** The error with advice added, if there is any. `cause` is given apart, since one with a secret is not attached. */
  advise?: (error: BeanbootError, cause: unknown) => BeanbootError | undefined;
  stopwatch?: Stopwatch;
  /** What a failed start came to, in words. */
  failure?: Report['problems'];
}

export function createPlan(container: Container, options = container.options): Plan {
  container.sealed = true;
  const plan = {
    container,
    options,
    faults: [],
    loading: new Set(),
    ancestors: [],
    beans: [],
    candidates: [],
    index: new Map(),
    chosen: new WeakMap(),
    checks: [],
    demanded: [],
    served: new WeakMap(),
    ambient: {},
    additions: [],
  } as Omit<Plan, 'owner'> as Plan;
  return Object.assign(plan, { owner: new Owner(plan) });
}

/** Runs the stages up to validation, and no factory. It never rejects: whatever goes wrong is a fault of the plan. */
export async function makePlan(plan: Plan): Promise<void> {
  const { container, options, faults } = plan;
  const stopwatch = (plan.stopwatch = options.timing?.start(plan));
  try {
    const parent = options.parent && (await (options.parent as Container).planned());
    if (parent) {
      if (parent.faults.length) return void faults.push(...parent.faults);
      plan.ancestors = [parent, ...parent.ancestors];
      plan.ambient = parent.ambient;
      plan.arrange = parent.arrange;
    }
    plan.environment = await (container.preloaded ?? loadEnvironment(options, parent?.environment, plan.loading));
    container.preloaded = undefined;
    stopwatch?.lap('environment');

    const { definitions, imports } = container;
    const expand = imports.find((item) => item?.expand)?.expand;
    if (expand) await expand(plan);
    else plan.candidates = plan.beans = definitions.map((definition, at) => createBean(plan, definition, at));
    if (!expand && imports.length) faults.push({ code: 'INVALID_DEFINITION', flaw: 'import' });
    plan.debug = /^\s*(true|on|yes|1|)\s*$/i.test(plan.environment.get('beanboot.debug') ?? 'no');
    stopwatch?.lap('imports');

    decideBeans(plan);
    stopwatch?.lap('conditions');

    wireBeans(plan);
    plan.demanded = container.demands.flatMap((demand) => demand(plan));
    if (plan.checks.length) await Promise.all(plan.checks);
    stopwatch?.lap('wiring');
  } catch (cause) {
    faults.push(
      cause instanceof BeanbootError ? cause : new BeanbootError('INVALID_DEFINITION', describeError(cause), { cause }),
    );
  }
}
