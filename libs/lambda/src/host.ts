import type { Context as AwsContext } from 'aws-lambda';
import {
  addClient,
  inspector,
  type Client,
  type ClientScope,
  type Context,
  type Dependency,
  type Inputs,
} from '#context';
import { describeError, maskThrown } from '#environment';
import { timeToStop } from './deadline.js';
import { extensions, type Invocation } from './extensions.js';
import { ColdStart, LambdaContext, LambdaEvent } from './inputs.js';
import { invoked } from './invoked.js';
import { withCausesInStack } from './root-cause.js';
import { closeOnSigterm } from './shutdown.js';
import { warnOfSlowStart } from './slow-start.js';

const loadLaziness = (): Promise<typeof import('./lazy/index.js')> => import('./lazy/index.js');

/** Makes what the interceptors reply into what a kind of handler may give. It is called only if there are any. */
type Deliver<R> = (reply: unknown) => R | Promise<R>;

/** What all kinds of handler share: starting the context, and running work in a request scope with its beans. */
export class Host {
  /** The first start. */
  readonly ready: Promise<void>;
  readonly #context: Context;
  readonly #client: Client;
  #starting: Promise<void> | undefined;
  #first = true;

  /** `dependsOn` is built during init too, but is not among the beans that work gets. */
  constructor(context: Context, dependencies: readonly Dependency[], dependsOn: readonly Dependency[]) {
    this.#context = context;
    this.#client = addClient(context, 'The handler', dependencies, {
      dependsOn,
      outer: extensions.interceptorType,
      loadWiring: async () => (await loadLaziness()).wiring(),
      isIdle: async () => (await (await loadLaziness()).isIdle(this.ready)) && this.#first,
    });
    this.ready = inspector()?.holdHandler?.(context, this.#client) ?? this.#start();
    // Whoever awaits it still gets the error; so does the next invocation, if it fails again.
    this.ready.catch(() => {});
    closeOnSigterm(context);
  }

  /** Overlapping invocations share one attempt. The first, during init, has no invocation. */
  #start(lambdaContext?: Partial<AwsContext>): Promise<void> {
    return (this.#starting ??= this.#attempt(lambdaContext && timeToStop(lambdaContext, 0)));
  }

  async #attempt(remaining: number | undefined): Promise<void> {
    const stopWatching = warnOfSlowStart(this.#context, this.#client, remaining);
    try {
      await this.#client.start();
    } finally {
      this.#starting = undefined;
      stopWatching();
    }
  }

  /** Starts the context if that is not done, and has `serve` take the invocation, inside any instruments. */
  #begin<R>(invocation: Invocation, serve: (inputs: Inputs) => Promise<R>): Promise<R> {
    const isCold = this.#first && this.#isCold();
    const inputs = inputsOf(invocation, isCold);
    const go = (): Promise<R> =>
      extensions.observe?.(this.#context, invocation, isCold, () => serve(inputs)) ?? serve(inputs);
    return this.#client.isReady ? go() : this.#startFor(invocation).then(go);
  }

  async #startFor({ context }: Invocation): Promise<void> {
    await this.#start(context ?? {});
    // The start that was under way may have taken this handler for idle.
    if (!this.#client.isReady) await this.#start(context ?? {});
  }

  #isCold(): boolean {
    this.#first = false;
    if (invoked.has(this.#context)) return false;
    invoked.add(this.#context);
    return (process.env.AWS_LAMBDA_INITIALIZATION_TYPE ?? 'on-demand') === 'on-demand';
  }

  /** Serves an invocation in one scope, inside the interceptors. */
  invoke<R>(invocation: Invocation, work: (beans: unknown[]) => R, deliver?: Deliver<R>): Promise<Awaited<R>> {
    const inScope = (scope: ClientScope): R => {
      const intercept = this.#client.hasOuterBeans && extensions.intercept;
      return (intercept ? intercept(scope, invocation, () => scope.call(work)).then(deliver) : scope.call(work)) as R;
    };
    // A warm call without instruments is spared the closures of the long way.
    if (!this.#first && !extensions.observe && this.#client.isReady)
      return this.#inScope(inputsOf(invocation, false), inScope);
    return this.#begin(invocation, (inputs) => this.#inScope(inputs, inScope));
  }

  /** Serves an invocation whose `work` opens scopes of its own. The interceptors, if there are any, get another. */
  invokeInParts<R>(invocation: Invocation, work: (inputs: Inputs) => Promise<R>, deliver: Deliver<R>): Promise<R> {
    return this.#begin(invocation, (inputs) => {
      const intercept = this.#client.hasOuterBeans && extensions.intercept;
      if (!intercept) return work(inputs);
      return this.#inScope(inputs, (scope) => intercept(scope, invocation, () => work(inputs)).then(deliver));
    });
  }

  /** Serves one part of an invocation, such as a record. */
  serve<R>(inputs: Inputs, work: (beans: unknown[]) => R, finish?: (error: unknown) => unknown): Promise<Awaited<R>> {
    const go = (): Promise<Awaited<R>> => this.#inScope(inputs, (scope) => scope.call(work) as R, finish);
    return extensions.observePart?.(this.#context, go) ?? go();
  }

  /**
   * Runs `work` in a new scope, and closes that before it settles. An error of `work` wins over a disposer's. It has
   * its secrets masked, and then goes through `finish`.
   */
  async #inScope<R>(inputs: Inputs, work: (scope: ClientScope) => R, finish = withCausesInStack): Promise<Awaited<R>> {
    const scope = this.#client.openScope(inputs);
    let result: Awaited<R>;
    try {
      result = await work(scope);
    } catch (error) {
      await scope.close()?.catch((lost) => console.error(describeError(lost)));
      throw finish(maskThrown(error, scope.environment.secrets));
    }
    const closing = scope.close();
    if (closing) await closing;
    return result;
  }
}

function inputsOf({ event, context }: Invocation, isCold: boolean): Inputs {
  return [
    [LambdaEvent, event],
    [LambdaContext, context],
    [ColdStart, isCold],
  ];
}
