import type { Context as AwsContext } from 'aws-lambda';
import {
  demand,
  inspector,
  RequestScope,
  start,
  type Bean,
  type Container,
  type Context,
  type Dependency,
  type Inputs,
  type Plan,
} from '#context';
import { describeError, shared } from '#environment';
import { withRootCause } from './root-cause.js';
import { ColdStart, LambdaContext, LambdaEvent } from './inputs.js';
import { closeOnSigterm } from './shutdown.js';
import { warnOfSlowStart } from './slow-start.js';

/** The contexts that have had their first invocation. All the handlers of one share it. */
const invoked = /* @__PURE__ */ shared('invoked contexts', /* @__PURE__ */ new WeakSet<Context>());

/** What all kinds of handler share: starting the context, and running work in a request scope with its beans. */
export class Host {
  /** The first start. */
  readonly ready: Promise<void>;
  readonly #container: Container;
  readonly #link: () => Promise<Bean[]>;
  #starting?: Promise<void>;
  #plan?: Plan;
  #beans: Bean[] = [];
  #first = true;

  constructor(context: Context, dependencies: readonly Dependency[]) {
    this.#container = context as Container;
    const demanded = demand(this.#container, 'The handler', dependencies);
    this.#link = demanded.start;
    this.ready = inspector()?.holdHandler(this.#container, demanded) ?? this.start();
    // Whoever awaits it still gets the error; so does the next invocation, if it fails again.
    this.ready.catch(() => {});
    closeOnSigterm(context);
  }

  get started(): boolean {
    return !!this.#plan && this.#plan === this.#container.live;
  }

  /** Overlapping invocations share one attempt. */
  start(): Promise<void> {
    return (this.#starting ??= this.#attempt());
  }

  async #attempt(): Promise<void> {
    const stopWatching = warnOfSlowStart(this.#container);
    try {
      this.#beans = await this.#link();
      this.#plan = this.#container.live;
    } finally {
      this.#starting = undefined;
      stopWatching();
    }
  }

  /** Call it once for each invocation. */
  inputsFor(event: unknown, lambdaContext: AwsContext): Inputs {
    return [
      [LambdaEvent, event],
      [LambdaContext, lambdaContext],
      [ColdStart, this.#first && this.#isCold()],
    ];
  }

  #isCold(): boolean {
    this.#first = false;
    if (invoked.has(this.#container)) return false;
    invoked.add(this.#container);
    return (process.env.AWS_LAMBDA_INITIALIZATION_TYPE ?? 'on-demand') === 'on-demand';
  }

  /** Runs `work` in a new scope, and closes that before it settles. An error of `work` wins over a disposer's. */
  async serve<R>(inputs: Inputs, work: (beans: unknown[]) => R): Promise<Awaited<R>> {
    if (!this.started) await this.start();
    const scope = new RequestScope(this.#plan!, inputs);
    let result: Awaited<R>;
    try {
      result = await scope.run(() => this.#call(scope, work));
    } catch (error) {
      await scope.close().catch((lost) => console.error(describeError(lost)));
      throw withRootCause(error, scope.plan.environment!);
    }
    if (!scope.closeIfEmpty()) await scope.close();
    return result;
  }

  #call<R>(scope: RequestScope, work: (beans: unknown[]) => R): R | Promise<R> {
    const builds = this.#beans.map((bean) => (bean.build?.ready ? bean.build : start(bean, scope, scope)));
    const call = (): R => work(builds.map((build) => build.value));
    return builds.every((build) => build.ready) ? call() : Promise.all(builds.map((build) => build.promise)).then(call);
  }
}
