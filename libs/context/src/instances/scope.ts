import type { Token } from '#conditions';
import { errorOf, wrongState } from '#environment';
import type { Dependency } from '../define/dependency.js';
import type { Inputs, Node } from '../wire/node.js';
import type { Build, Request, Wanted } from './build.js';
import type { Instances } from './instances.js';
import { Owner, type Duties } from './owner.js';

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

const DONE = /* @__PURE__ */ Promise.resolve();

export class RequestScope extends Owner implements Scope, Request, Wanted {
  builds: Map<Node, Build> | undefined = undefined;
  /** The prototypes that it asks for are its own, and parts of no bean. */
  readonly owner: Owner = this;
  readonly partOf = undefined;
  private closing: Promise<void> | undefined;
  private leaveContext: (() => void) | undefined;

  constructor(
    protected readonly instances: Instances,
    readonly inputs: Inputs,
  ) {
    super(instances.owner);
  }

  get<T>(dependency: Dependency<T>): T {
    this.checkOpen();
    return this.run(() => this.instances.get(dependency, this, this)) as T;
  }

  async resolve<T>(dependency: Dependency<T>): Promise<T> {
    this.checkOpen();
    return this.run(() => this.instances.resolve(dependency, this, this)) as Promise<T>;
  }

  run<T>(work: () => T): T {
    return this.instances.relatives.ambient.inRequest(this, work);
  }

  /** The context keeps track of a scope only once that has something to dispose. */
  protected override takeDuties(): Duties {
    if (!this.duties && this.phase === 'open')
      this.leaveContext = this.instances.owner.addDependent(() => this.close());
    return super.takeDuties();
  }

  close(): Promise<void> {
    if (!this.duties) {
      this.phase = 'closed';
      return DONE;
    }
    if (this.closing) return this.closing.catch(() => {});
    this.closing = this.run(() => this.releaseAll('closed', this.instances.arrange)).then((problems) => {
      this.leaveContext?.();
      if (problems.length) throw errorOf(problems);
    });
    return this.closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  private checkOpen(): void {
    if (this.phase === 'closed' || this.instances.owner.phase === 'closed') {
      throw wrongState('The scope is closed. Open another.');
    }
  }
}
