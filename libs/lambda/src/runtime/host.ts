import type { Context as AwsContext } from 'aws-lambda';
import type { TypeLike } from '#conditions';
import {
  addEntryPoint,
  inspector,
  type Context,
  type Dependency,
  type EntryPoint,
  type EntryScope,
  type Inputs,
} from '#context';
import { OwnPipeline, type ContextPipeline, type Deliver } from '../pipeline/pipeline.js';
import { Pipeline } from '../pipeline/public.js';
import type { Call, Invocation, Step, Unit } from '../pipeline/types.js';
import { UnitOfWork } from '../pipeline/unit.js';
import { stateOf } from './context-state.js';
import { deadlineOf, timeToStop } from './deadline.js';
import type { HandlerFacts } from './deployment.js';
import { behindDurableContext } from './durable.js';
import { givenEntry } from './handler-in-use/given.js';
import { ColdStart, LambdaContext, LambdaEvent } from './inputs.js';
import { withCausesInStack } from './root-cause.js';
import { closeOnSigterm } from './shutdown.js';
import { warnOfSlowStart } from './slow-start.js';

/** The work of a unit that calls the handler's function. */
export interface Task {
  readonly input: unknown;
  /** The handler's own steps, which take their places among the pipeline's. */
  steps(scope: EntryScope): readonly Step[];
  handle(input: unknown, beans: unknown[]): unknown;
  readonly deliver?: Deliver;
}

/** The work of a unit that only divides its event into parts, and so meets none of the pipeline's steps. */
export interface Division extends Pick<Task, 'steps' | 'deliver'> {
  divide(parts: Parts): Promise<unknown>;
}

/** Runs the parts of a call as units of their own. */
export interface Parts {
  /** `done` rejects unless the unit has passed. */
  start(kind: Unit['kind'], inputs: Inputs, task: Task): { readonly done: Promise<void>; abandon(): void };
  logError: Pipeline['logError'];
  /** Hears when the call has been answered, which an interceptor may do while parts are running. */
  onAnswer(listener: () => void): void;
}

interface HostOptions {
  /** What is built during init too. */
  readonly dependsOn: readonly Dependency[];
  /** The type of the beans that the handler's steps run. */
  readonly outer: TypeLike;
  readonly facts?: HandlerFacts;
}

/** A call that is being served. */
interface Serving {
  readonly pipeline: ContextPipeline;
  readonly inputs: Inputs;
  createUnit(kind: Unit['kind']): UnitOfWork;
}

/** What all kinds of handler share: starting the context, and taking calls to its pipeline. */
export class Host {
  /** The first start. */
  readonly ready: Promise<void>;
  readonly #context: Context;
  readonly #entryPoint: EntryPoint;
  #starting: Promise<void> | undefined;
  #hasBeenCalled = false;

  constructor(context: Context, dependencies: readonly Dependency[], { dependsOn, outer, facts = {} }: HostOptions) {
    this.#context = context;
    this.#entryPoint = addEntryPoint(context, 'The handler', dependencies, {
      dependsOn: [...dependsOn, OwnPipeline],
      outer,
      buildsHoldersOf: Pipeline,
      allowsPartialWiring: () => givenEntry() !== 'all',
      isIdle: async () => {
        const { isIdle } = await import('./handler-in-use/idle.js');
        return (await isIdle(this.ready, givenEntry())) && !this.#hasBeenCalled;
      },
    });
    this.ready = inspector()?.holdEntryPoint?.(context, this.#entryPoint, facts) ?? this.#start();
    // Whoever awaits it still gets the error; so does the next invocation, if it fails again.
    this.ready.catch(() => {});
    closeOnSigterm(context);
  }

  /** Serves an invocation as one unit. */
  invoke(invocation: Invocation, kind: Unit['kind'], task: Task): Promise<unknown> {
    return this.#serveCall(invocation, kind, task.deliver, (unit, { pipeline, inputs }) =>
      this.#runTask(pipeline, unit, inputs, task),
    );
  }

  /** Serves an invocation whose parts are units of their own. */
  invokeInParts(invocation: Invocation, { steps, divide, deliver }: Division): Promise<unknown> {
    return this.#serveCall(invocation, 'event', deliver, (unit, serving) => {
      const { pipeline, inputs } = serving;
      const work = (): Promise<unknown> => divide(this.#partsOf(unit, serving));
      return pipeline.runUnit(
        unit,
        () => this.#entryPoint.openScope(inputs),
        async (scope) => {
          // Each part has been checked for itself, and those that are done stay so.
          const answer = await pipeline.throughSteps(unit, scope, steps(scope), invocation.event, work, {
            isWorkChecked: false,
          });
          // A reply would have the parts count as done.
          if (unit.declaredFailure) throw unit.declaredFailure.error;
          return deliver ? deliver(answer, unit.chain) : answer;
        },
      );
    });
  }

  #partsOf(whole: UnitOfWork, { pipeline, inputs, createUnit }: Serving): Parts {
    return {
      start: (kind, more, task) => {
        const unit = createUnit(kind);
        const done = this.#runTask(pipeline, unit, [...inputs, ...more], task).then(() => {
          const { result } = unit;
          if (!result.ok) throw result.error;
        });
        return { done, abandon: () => unit.abandon() };
      },
      logError: (error, message) => pipeline.logError(error, message),
      onAnswer: (listener) => whole.afterListeners(listener),
    };
  }

  #runTask(pipeline: ContextPipeline, unit: UnitOfWork, inputs: Inputs, task: Task): Promise<unknown> {
    const { input, steps, handle, deliver } = task;
    return pipeline.runUnit(
      unit,
      () => this.#entryPoint.openScope(inputs),
      (scope) => {
        const work = (given: unknown): unknown => scope.call((beans) => handle(given, beans));
        const answer = pipeline.throughSteps(unit, scope, [...pipeline.steps, ...steps(scope)], input, work);
        return deliver ? answer.then((it) => deliver(it, unit.chain)) : answer;
      },
    );
  }

  async #serveCall(
    invocation: Invocation,
    kind: Unit['kind'],
    deliver: Deliver | undefined,
    serve: (unit: UnitOfWork, serving: Serving) => Promise<unknown>,
  ): Promise<unknown> {
    const call = this.#callOf(invocation);
    if (!this.#entryPoint.isReady) await this.#startFor(call);

    const pipeline = this.#context.get(OwnPipeline);
    const deadline = deadlineOf(call.context, this.#context);
    const serving: Serving = {
      pipeline,
      inputs: [
        [LambdaEvent, invocation.event],
        [LambdaContext, invocation.context],
        [ColdStart, call.isCold],
      ],
      createUnit: (ofKind) => new UnitOfWork(ofKind, call, pipeline, deadline),
    };
    try {
      return await pipeline.runCall(
        call,
        () => serving.createUnit(kind),
        (unit) => serve(unit, serving),
        deliver,
      );
    } catch (error) {
      throw withCausesInStack(error);
    }
  }

  #callOf({ kind, event, context }: Invocation): Call {
    const own = behindDurableContext(context);
    return { kind, event, context: own ?? context, isCold: !this.#hasBeenCalled && this.#isCold(), isDurable: !!own };
  }

  #isCold(): boolean {
    this.#hasBeenCalled = true;
    const state = stateOf(this.#context);
    if (state.hasBeenInvoked) return false;
    state.hasBeenInvoked = true;
    return (process.env.AWS_LAMBDA_INITIALIZATION_TYPE ?? 'on-demand') === 'on-demand';
  }

  async #startFor({ context }: Call): Promise<void> {
    await this.#start(context ?? {});
    // The start that was under way may have taken this handler for idle.
    if (!this.#entryPoint.isReady) await this.#start(context ?? {});
  }

  /** Overlapping invocations share one attempt. The first, during init, has no invocation. */
  #start(lambdaContext?: Partial<AwsContext>): Promise<void> {
    return (this.#starting ??= this.#attempt(lambdaContext && timeToStop(lambdaContext, 0)));
  }

  async #attempt(remaining: number | undefined): Promise<void> {
    const stopWatching = warnOfSlowStart(this.#context, this.#entryPoint, remaining);
    try {
      await this.#entryPoint.start();
    } finally {
      this.#starting = undefined;
      stopWatching();
    }
  }
}
