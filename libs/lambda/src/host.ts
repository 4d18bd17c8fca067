import type { Context as AwsContext } from 'aws-lambda';
import { addClient, inspector, type Client, type Context, type Dependency, type Inputs } from '#context';
import { describeError, maskThrown, shared } from '#environment';
import { timeToStop } from './deadline.js';
import { ColdStart, LambdaContext, LambdaEvent } from './inputs.js';
import { withCausesInStack } from './root-cause.js';
import { closeOnSigterm } from './shutdown.js';
import { warnOfSlowStart } from './slow-start.js';

/** The contexts that have had their first invocation. All the handlers of one share it. */
const invoked = /* @__PURE__ */ shared('invoked contexts', /* @__PURE__ */ new WeakSet<Context>());

/** What all kinds of handler share: starting the context, and running work in a request scope with its beans. */
export class Host {
  /** The first start. */
  readonly ready: Promise<void>;
  readonly #context: Context;
  readonly #client: Client;
  #starting: Promise<void> | undefined;
  #first = true;

  constructor(context: Context, dependencies: readonly Dependency[]) {
    this.#context = context;
    this.#client = addClient(context, 'The handler', dependencies);
    this.ready = inspector()?.holdHandler?.(context, this.#client) ?? this.start();
    // Whoever awaits it still gets the error; so does the next invocation, if it fails again.
    this.ready.catch(() => {});
    closeOnSigterm(context);
  }

  get started(): boolean {
    return this.#client.isReady;
  }

  /** Overlapping invocations share one attempt. The first, during init, has no invocation. */
  start(lambdaContext?: Partial<AwsContext>): Promise<void> {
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
    if (invoked.has(this.#context)) return false;
    invoked.add(this.#context);
    return (process.env.AWS_LAMBDA_INITIALIZATION_TYPE ?? 'on-demand') === 'on-demand';
  }

  /**
   * Runs `work` in a new scope, and closes that before it settles. An error of `work` wins over a disposer's. It has
   * its secrets masked, and then goes through `finish`.
   */
  async serve<R>(inputs: Inputs, work: (beans: unknown[]) => R, finish = withCausesInStack): Promise<Awaited<R>> {
    if (!this.started) await this.start(inputs.find(([type]) => type === LambdaContext)?.[1] ?? {});
    const scope = this.#client.openScope(inputs);
    let result: Awaited<R>;
    try {
      result = await scope.call(work);
    } catch (error) {
      await scope.close()?.catch((lost) => console.error(describeError(lost)));
      throw finish(maskThrown(error, scope.environment.secrets));
    }
    const closing = scope.close();
    if (closing) await closing;
    return result;
  }
}
