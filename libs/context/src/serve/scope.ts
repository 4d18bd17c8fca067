import type { Token } from '#conditions';
import { BeanbootError, errorOf } from '#environment';
import type { Build } from '../build/build.js';
import { Owner } from '../build/owner.js';
import type { Dependency } from '../define/dependency.js';
import type { Bean } from '../plan/bean.js';
import type { Plan } from '../plan/plan.js';
import { getIn, resolveIn } from './access.js';

/** One request's beans. */
export interface Scope extends AsyncDisposable {
  get<T>(dependency: Dependency<T>): T;
  resolve<T>(dependency: Dependency<T>): Promise<T>;
  /** Makes this the scope that `lazy` dependencies reach, for `work` and all that it awaits. */
  run<T>(work: () => T): T;
  /** Disposes its request beans and the prototypes that it asked for, dependents first. Safe to call twice. */
  close(): Promise<void>;
}

/** Pairs of a `scopeInput` token and its value. */
export type ScopeInputs<T extends readonly unknown[]> = {
  readonly [K in keyof T]: readonly [Token<T[K]>, NoInfer<T[K]>];
};

export type Inputs = readonly (readonly [Token<unknown>, unknown])[];

const DONE = /* @__PURE__ */ Promise.resolve();

export class RequestScope extends Owner implements Scope {
  builds: Map<Bean, Build> | undefined;
  declare private finished?: Promise<void>;

  constructor(
    plan: Plan,
    readonly inputs: Inputs,
  ) {
    super(plan);
  }

  get<T>(dependency: Dependency<T>): T {
    this.#checkOpen();
    const { plan } = this;
    const { storage } = plan.ambient;
    return (storage ? storage.run(this, getIn, plan, dependency, this) : getIn(plan, dependency, this)) as T;
  }

  async resolve<T>(dependency: Dependency<T>): Promise<T> {
    this.#checkOpen();
    return this.run(() => resolveIn(this.plan, dependency, this)) as Promise<T>;
  }

  run<T>(work: () => T): T {
    const { storage } = this.plan.ambient;
    return storage ? storage.run(this, work) : work();
  }

  /** The context keeps track of a scope only once that has something to dispose. */
  override hold(): Set<Build> {
    if (!this.pending && !this.closing) this.attach(this.plan.owner, this);
    return super.hold();
  }

  /** Closes at once if there is nothing to dispose, and says whether it did. */
  closeIfEmpty(): boolean {
    return !this.pending && (this.closing = this.closed = true);
  }

  close(): Promise<void> {
    if (this.closeIfEmpty()) return DONE;
    return (
      this.finished?.catch(() => {}) ??
      (this.finished = this.run(() => this.release()).then((problems) => {
        if (problems.length) throw errorOf(problems);
      }))
    );
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #checkOpen(): void {
    if (this.closed || this.plan.owner.closed)
      throw new BeanbootError('WRONG_STATE', 'The scope is closed. Open another.');
  }
}
