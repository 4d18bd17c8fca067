import type { Type } from '#conditions';
import { BeanbootError, errorOf, type LayeredEnvironment, type Problem } from '#environment';
import { buildSingletons, pendingIn } from './build/start.js';
import type { Context, ContextOptions } from './context.js';
import type { BeanBuilder } from './define/bean-builder.js';
import { Declarations } from './define/declarations.js';
import type { Dependency } from './define/dependency.js';
import { announce, type LifecycleEvent } from './extend/lifecycle.js';
import type { Bean } from './plan/bean.js';
import { createPlan, makePlan, type Demand, type Plan } from './plan/plan.js';
import type { Report } from './report/report.js';
import { getIn, resolveIn } from './serve/access.js';
import { RequestScope, type Inputs, type Scope } from './serve/scope.js';
import { candidatesFor, preferred } from './wire/choose.js';

/** The wording of reports and wiring faults, which a healthy start never loads. */
export const diagnostics = (): Promise<typeof import('#diagnostics')> => import('#diagnostics');

/** Makes an empty context. Nothing is read or built until it is planned. */
export function createContext(options: ContextOptions = {}): Context {
  return new Container(options) as Context;
}

/** The one implementation of `Context`. It calls the stages in order and holds their results. */
export class Container extends Declarations {
  /** What handlers need of every plan. */
  readonly demands: Demand[] = [];
  /** The latest plan, finished or not. */
  plan?: Plan;
  /** The plan that is being built or served. */
  live?: Plan;
  /** An environment that was loaded ahead of the next plan. */
  preloaded?: LayeredEnvironment;
  /** Hears of `refreshed` and `closed` before the listener beans do. */
  observer?: (event: LifecycleEvent) => Promise<void>;
  #planning?: Promise<unknown>;
  #refreshing?: Promise<void>;
  #closing?: Promise<void>;
  #abort?: (reason: unknown) => void;

  constructor(public options: ContextOptions) {
    super();
  }

  override<T>(type: Type<T>): BeanBuilder<T> {
    return this.declare(type, true, true);
  }

  /** The finished plan. Faults are in it, not thrown. */
  async planned(): Promise<Plan> {
    const plan = (this.plan ??= createPlan(this));
    await (this.#planning ??= makePlan(plan));
    return plan;
  }

  async report(): Promise<Report> {
    const plan = await this.planned();
    return (await diagnostics()).reportOf(plan);
  }

  async explain(type: Type | string): Promise<string> {
    const plan = await this.planned();
    return (await diagnostics()).explain(plan, type);
  }

  refresh(): Promise<void> {
    return this.#closing ? Promise.reject(this.#wrongState()) : (this.#refreshing ??= this.#refresh());
  }

  async #refresh(): Promise<void> {
    if (this.plan?.owner.closing) this.plan = this.#planning = undefined;
    const plan = (this.plan ??= createPlan(this));
    const { timeout } = this.options;
    let timer: NodeJS.Timeout | undefined;
    let timedOut = false;
    try {
      await new Promise((resolve, reject) => {
        this.#abort = reject;
        if (timeout! < 2 ** 31) timer = setTimeout(() => reject((timedOut = true)), timeout);
        this.#start(plan).then(resolve, reject);
      });
    } catch (error) {
      const pending = timedOut && pendingIn(plan);
      this.live = undefined;
      // A report must not wait for a source that never answers.
      const disposal = await (this.#planning = plan.owner.release(timedOut));
      try {
        const problems = (await diagnostics()).failureOf(plan, error, pending, disposal);
        const { cause } = (error === plan.faults ? (plan.faults[0] ?? {}) : error) as Partial<Error>;
        const failure = errorOf(problems, cause);
        throw (failure.code !== 'BEAN_FAILED' && plan.advise?.(failure, cause)) || failure;
      } finally {
        this.#refreshing = undefined;
      }
    } finally {
      clearTimeout(timer);
    }
  }

  async #start(plan: Plan): Promise<void> {
    const parent = this.options.parent as Container | undefined;
    if (parent) await parent.refresh();
    if (plan.owner.closing) return;
    await this.planned();
    if (plan.debug) (await diagnostics()).printReport(plan);
    if (plan.faults.length || plan.owner.closing) throw plan.faults;
    if (parent) plan.owner.attach(plan.ancestors[0]!.owner, this);
    this.live = plan;
    await buildSingletons(plan);
    await announce(plan, { type: 'refreshed' });
    plan.refreshed = true;
  }

  get<T>(dependency: Dependency<T>): T {
    return getIn(this.live ?? this.#refuse(), dependency) as T;
  }

  async resolve<T>(dependency: Dependency<T>): Promise<T> {
    if (!this.live) await this.refresh();
    return resolveIn(this.live ?? this.#refuse(), dependency) as Promise<T>;
  }

  has(type: Type): boolean {
    return candidatesFor(this.plan?.decided ? this.plan : this.#refuse(), type).length > 0;
  }

  /** For the diagnostics, which share no code with the stages. */
  choiceIn(plan: Plan, type: Type): { candidates: Bean[]; best: Bean[] } {
    const candidates = candidatesFor(plan, type);
    return { candidates, best: preferred(candidates, type) };
  }

  openScope(inputs: Inputs = []): Scope {
    return new RequestScope(this.live ?? this.#refuse(), inputs);
  }

  get environment(): LayeredEnvironment {
    return this.preloaded ?? this.plan?.environment ?? this.#refuse();
  }

  close(): Promise<void> {
    return this.#closing?.catch(() => {}) ?? (this.#closing = this.#close());
  }

  async #close(): Promise<void> {
    this.sealed = true;
    const plan = this.live;
    const problems: Problem[] = [];
    const keep = (error: BeanbootError): unknown => problems.push(...error.problems);
    if (plan?.refreshed) {
      await announce(plan, { type: 'closed' }).catch(keep);
      problems.push(...(await plan.owner.release()));
    } else {
      this.#abort?.(new BeanbootError('WRONG_STATE', 'The context was closed during its refresh.'));
      await this.#refreshing?.catch((error: BeanbootError) => problems.push(...error.problems.filter(isDisposal)));
    }
    this.live = undefined;
    if (problems.length) throw errorOf(problems);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #wrongState(): BeanbootError {
    return new BeanbootError(
      'WRONG_STATE',
      this.#closing
        ? 'The context is closed. Create another.'
        : 'The context has not started. Await context.refresh() first.',
    );
  }

  #refuse(): never {
    throw this.#wrongState();
  }
}

const isDisposal = (problem: Problem): boolean => problem.code === 'DISPOSE_FAILED';
