import type { Type } from '#conditions';
import { BeanbootError, errorOf, type LayeredEnvironment, type Problem } from '#environment';
import { buildSingletons, pendingIn } from './build/start.js';
import type { Context, ContextOptions } from './context.js';
import type { BeanBuilder } from './define/bean-builder.js';
import { Declarations } from './define/declarations.js';
import type { Dependency } from './define/dependency.js';
import { announce, LifecycleListener, type LifecycleEvent } from './extend/lifecycle.js';
import { inspector } from './inspector.js';
import type { Bean } from './plan/bean.js';
import { makePlan, type Demand } from './plan/make-plan.js';
import { Plan } from './plan/plan.js';
import type { Report } from './report/report.js';
import { getIn, resolveIn } from './serve/access.js';
import { RequestScope, type Inputs, type Scope } from './serve/scope.js';
import { candidatesFor, preferred } from './wire/choose.js';

/** The wording of reports and wiring faults, which a healthy start never loads. */
export async function diagnostics(): Promise<(typeof import('#diagnostics'))['default']> {
  return (await import('#diagnostics')).default;
}

/** Makes an empty context. Nothing is read or built until it is planned. */
export function createContext(options: ContextOptions = {}): Context {
  const container = new Container(options);
  inspector()?.adopt(container);
  return container as Context;
}

/** The one implementation of `Context`. It calls the stages in order and holds their results. */
export class Container extends Declarations {
  /** What handlers need of every plan. */
  readonly demands: Demand[] = [];
  /** The latest plan, finished or not. */
  declare plan?: Plan;
  /** The plan that is being built or served. */
  live?: Plan;
  /** An environment that was loaded ahead of the next plan. */
  declare preloaded?: LayeredEnvironment;
  /** Hears of `refreshed` and `closed` before the listener beans do. */
  declare observer?: (event: LifecycleEvent) => Promise<void>;
  declare private planning?: Promise<unknown>;
  declare private refreshing?: Promise<void>;
  declare private closing?: Promise<void>;
  /** Ends the refresh that is under way. `true` says that it timed out. */
  declare private abort?: (reason: unknown) => void;

  constructor(public options: ContextOptions) {
    super();
  }

  override<T>(type: Type<T>): BeanBuilder<T> {
    return this.declare(type, true, true);
  }

  /** The finished plan. Faults are in it, not thrown. */
  async planned(): Promise<Plan> {
    const plan = (this.plan ??= new Plan(this));
    await (this.planning ??= makePlan(plan));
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
    if (this.closing) return Promise.reject(this.wrongState());
    if (this.refreshing) return this.refreshing;
    // A failed plan is of no more use, and neither is one that links to a parent's failed plan.
    if (this.plan && [this.plan, ...this.plan.ancestors].some(({ owner }) => owner.closing))
      this.plan = this.planning = undefined;
    const plan = (this.plan ??= new Plan(this));
    const { timeout } = this.options;
    const timer = timeout! < 2 ** 31 ? setTimeout(() => this.abort!(true), timeout) : undefined;
    return (this.refreshing = new Promise<void>((resolve, reject) => {
      this.abort = reject;
      this.start(plan, timer).then(resolve, reject);
    }).catch((error) => this.giveUp(plan, timer, error)));
  }

  private async start(plan: Plan, timer: NodeJS.Timeout | undefined): Promise<void> {
    const { owner, faults } = plan;
    const parent = this.options.parent as Container | undefined;
    if (parent) await parent.refresh();
    if (!owner.closing) await (this.planning ??= makePlan(plan));
    if (plan.debug) (await diagnostics()).printReport(plan);
    if (faults.length || owner.closing) throw faults[0] ?? plan;
    plan.loaded?.warnings.forEach((warning) => console.warn(`beanboot: ${warning}`));
    if (parent) owner.attach(plan.ancestors[0]!.owner, this);
    this.live = plan;
    const building = buildSingletons(plan);
    if (building.length) await Promise.all(building);
    plan.stopwatch?.lap('build');
    if (this.observer || plan.index.has(LifecycleListener)) await announce(plan, { type: 'refreshed' });
    if (timer) clearTimeout(timer);
    plan.refreshed = !owner.closing;
  }

  /** Disposes what a failed refresh built, and words the failure. */
  private async giveUp(plan: Plan, timer: NodeJS.Timeout | undefined, error: unknown): Promise<never> {
    clearTimeout(timer);
    const pending = error === true && pendingIn(plan);
    this.live = undefined;
    // A report must not wait for a source that never answers.
    const disposal = await (this.planning = plan.owner.release(error === true));
    try {
      const { cause } = error as Partial<Error>;
      const failure = errorOf((await diagnostics()).failureOf(plan, error, pending, disposal), cause);
      throw (failure.code !== 'BEAN_FAILED' && plan.advise?.(failure, cause)) || failure;
    } finally {
      this.refreshing = undefined;
    }
  }

  get<T>(dependency: Dependency<T>): T {
    return getIn(this.live ?? this.refuse(), dependency) as T;
  }

  async resolve<T>(dependency: Dependency<T>): Promise<T> {
    if (!this.live) await this.refresh();
    return resolveIn(this.live ?? this.refuse(), dependency) as Promise<T>;
  }

  has(type: Type): boolean {
    return this.choiceIn(this.plan?.index ? this.plan : this.refuse(), type).candidates.length > 0;
  }

  /** Also for the diagnostics, which share no code with the stages. */
  choiceIn(plan: Plan, type: Type): { candidates: Bean[]; best: Bean[] } {
    const candidates = candidatesFor(plan, type);
    return { candidates, best: preferred(candidates, type) };
  }

  openScope(inputs: Inputs = []): Scope {
    return new RequestScope(this.live ?? this.refuse(), inputs);
  }

  get environment(): LayeredEnvironment {
    return this.preloaded ?? this.plan?.environment ?? this.refuse();
  }

  close(): Promise<void> {
    return this.closing?.catch(() => {}) ?? (this.closing = this.closeOnce());
  }

  private async closeOnce(): Promise<void> {
    this.sealed = true;
    const plan = this.live;
    const problems: Problem[] = [];
    const keep = (error: BeanbootError): unknown =>
      problems.push(...error.problems.filter(({ code }) => code === 'DISPOSE_FAILED'));
    if (plan?.refreshed) {
      await announce(plan, { type: 'closed' }).catch(keep);
      problems.push(...(await plan.owner.release()));
      // Until then, Node consults the storage at every `await`.
      if (!plan.ancestors.length) plan.ambient.storage?.disable();
    } else {
      this.abort?.(new BeanbootError('WRONG_STATE', 'The context was closed during its refresh.'));
      await this.refreshing?.catch(keep);
    }
    this.live = undefined;
    if (problems.length) throw errorOf(problems);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  private wrongState(): BeanbootError {
    return new BeanbootError(
      'WRONG_STATE',
      this.closing
        ? 'The context is closed. Create another.'
        : 'The context has not started. Await context.refresh() first.',
    );
  }

  private refuse(): never {
    throw this.wrongState();
  }
}
