import { builtIn, type Token } from '#conditions';
import {
  CurrentContext,
  derivedType,
  hasLostBeans,
  hasLostSingletons,
  maskedIn,
  plannerOf,
  singletonAtWork,
  type Context,
  type Scope,
  type ScopeInputs,
} from '#context';
import { AsyncStore, BeanbootError, describeError, wrongState } from '#environment';
import { Chain, type Attempt, type Layer, type Thrown } from './chain.js';
import type { Call, Step, ThroughSteps, Unit } from './types.js';
import { UnitOfWork, type Reporter } from './unit.js';

/** Makes what the steps have answered into what a kind of handler may reply. */
export type Deliver = (answer: unknown, chain: Chain) => unknown;

/** Where in a service's work some code runs. */
interface Place {
  readonly unit: UnitOfWork;
  readonly attempt?: Attempt;
}

/** Runs calls and units through their steps. Every way into a service leads through here. `Pipeline` explains its public part. */
export class ContextPipeline implements Reporter {
  /** A context shares it with its parent, whose beans serve its units too. */
  private readonly storage: AsyncStore<Place>;
  private ownSteps: readonly Step[] = [];
  private runningUnits = 0;
  private isClosed = false;

  constructor(
    private readonly context: Context,
    private readonly parent: ContextPipeline | undefined,
  ) {
    this.storage = parent?.storage ?? new AsyncStore();
  }

  add(step: Step): void {
    if (!Number.isFinite(step?.order)) {
      throw new BeanbootError('INVALID_DEFINITION', 'A step has no order. Give it a number, such as ORDER.observe.');
    }
    if (![step.aroundCall, step.aroundUnit, step.logError].some(Boolean)) {
      throw new BeanbootError('INVALID_DEFINITION', 'A step does nothing. Give it aroundCall, aroundUnit or logError.');
    }
    if (!this.ownSteps.includes(step)) this.ownSteps = inOrder([...this.ownSteps, step]);
  }

  /** With those of the ancestors, outermost first. */
  get steps(): readonly Step[] {
    return this.parent ? inOrder([...this.parent.steps, ...this.ownSteps]) : this.ownSteps;
  }

  current(): Unit | undefined {
    // What a singleton has left running, such as a timer, is no part of the unit that had it built.
    return singletonAtWork(this.context) === 'built' ? undefined : this.storage.current?.unit;
  }

  attemptIn(unit: UnitOfWork): Attempt | undefined {
    const place = this.storage.current;
    return place?.unit === unit ? place.attempt : undefined;
  }

  get isBuildingSingleton(): boolean {
    return singletonAtWork(this.context) === 'building';
  }

  readonly mask = (error: unknown): unknown => maskedIn(this.context, error);

  logError(error: unknown, message?: string): void {
    const masked = this.mask(error);
    const logger = this.steps.find((step) => step.logError);
    // It takes a `%` in its first argument for the start of a format.
    const toConsole = (): void => console.error(...(message ? [`${message.replaceAll('%', '%%')}:`] : []), masked);
    if (!logger) return toConsole();
    (async () => logger.logError?.(masked, message))().catch(toConsole);
  }

  serveRequest<R, const T extends readonly unknown[]>(
    inputs: ScopeInputs<T>,
    serve: (throughSteps: ThroughSteps) => Promise<R>,
  ): Promise<R> {
    const unit = new UnitOfWork('request', undefined, this);
    return this.runUnit(
      unit,
      () => this.context.openScope(inputs),
      (scope) => serve((input, handle) => this.throughSteps(unit, scope, this.steps, input, handle)),
    );
  }

  /** Takes a call through the steps. Each `next` that reaches the inside is a unit of its own. */
  runCall(
    call: Call,
    createUnit: () => UnitOfWork,
    serve: (unit: UnitOfWork) => Promise<unknown>,
    deliver?: Deliver,
  ): Promise<unknown> {
    const first = createUnit();
    const layers = this.steps.flatMap((step): Layer[] =>
      step.aroundCall ? [(_, next) => step.aroundCall?.(call, () => next(undefined))] : [],
    );
    if (!layers.length) return serve(first);

    let attempts = 0;
    const chain = new Chain();
    const work = (): Promise<unknown> => serve(attempts++ ? createUnit() : first);
    return this.storage.run({ unit: first }, async () => {
      let reply: unknown;
      let thrown: Thrown | undefined;
      try {
        reply = await chain.run({ layers, work, mask: this.mask }, undefined);
        if (deliver) reply = await deliver(reply, chain);
      } catch (error) {
        thrown = { error };
      }
      // A step has answered by itself, and may have left listeners.
      if (!attempts++) thrown = await first.end(thrown);
      if (thrown) throw thrown.error;
      return reply;
    });
  }

  /** Runs `serve` in a new scope, closes that, and ends the unit. An error of the work wins over a disposer's. */
  runUnit<S extends Scope, R>(unit: UnitOfWork, openScope: () => S, serve: (scope: S) => Promise<R>): Promise<R> {
    return this.storage.run({ unit }, async () => {
      this.root.runningUnits++;
      let scope: S | undefined;
      let reply: R | undefined;
      let thrown: Thrown | undefined;
      try {
        const opened = (scope = openScope());
        reply = await opened.run(() => serve(opened));
      } catch (error) {
        thrown = { error: this.mask(error) };
      }
      try {
        await scope?.close();
      } catch (error) {
        if (thrown) this.logError(describeError(error));
        else thrown = { error };
      }
      const failure = await unit.end(thrown, () => {
        if (hasLostSingletons(this.context) && !unit.hasClosedContext) throw lostBeans();
      });
      this.root.runningUnits--;
      this.root.endIfIdle();
      if (failure) throw failure.error;
      return reply as R;
    });
  }

  /** Takes a unit's input through some steps to `handle`. What either does after its beans were disposed is not done. */
  throughSteps(
    unit: UnitOfWork,
    scope: Scope,
    steps: readonly Step[],
    input: unknown,
    handle: (input: unknown) => unknown,
    { isWorkChecked = true } = {},
  ): Promise<unknown> {
    const check = (): void => {
      if (hasLostBeans(scope) && !unit.hasClosedContext) throw lostBeans();
    };
    const layers = inOrder(steps).flatMap((step): Layer[] =>
      step.aroundUnit ? [(given, next) => step.aroundUnit?.(unit, given, next)] : [],
    );
    const checked = async (given: unknown): Promise<unknown> => {
      const reply = await handle(given);
      check();
      return reply;
    };
    return unit.chain.run(
      {
        layers,
        work: isWorkChecked ? checked : handle,
        check,
        mask: this.mask,
        within: (attempt, work) => this.storage.run({ unit, attempt }, work),
        onLateNext: unit.kind === 'record' ? () => this.refuseLateNext() : undefined,
      },
      input,
    );
  }

  /** The record counts as skipped by then, so a failure of its work would go unheard. */
  private refuseLateNext(): never {
    const error = wrongState(
      'A step answered for a record, and called next() only afterwards. Return or await next().',
    );
    this.logError(error);
    throw error;
  }

  /** Its disposer. That runs as a part of whoever has called `close()`. */
  close(): void {
    const closer = this.storage.current?.unit;
    if (closer?.reporter === this) closer.hasClosedContext = true;
    this.isClosed = true;
    if (!this.parent) this.endIfIdle();
  }

  private get root(): ContextPipeline {
    return this.parent?.root ?? this;
  }

  /** Units that are still running must go on being told apart. */
  private endIfIdle(): void {
    if (this.isClosed && !this.runningUnits) this.storage.end();
  }
}

/** What handlers run on. It is a type apart, so that a test can override `Pipeline` and still call them. */
export const OwnPipeline: Token<ContextPipeline> = /* @__PURE__ */ builtIn(
  /* @__PURE__ */ derivedType('own pipeline', [CurrentContext], createPipeline, {
    scope: 'singleton',
    dispose: (pipeline) => pipeline.close(),
  }),
);

function createPipeline(context: Context): ContextPipeline {
  return new ContextPipeline(context, plannerOf(context).options.parent?.get(OwnPipeline));
}

function inOrder(steps: readonly Step[]): Step[] {
  return steps.toSorted((a, b) => a.order - b.order);
}

function lostBeans(): BeanbootError {
  return wrongState(
    'Beans were disposed while this work was using them, so it does not count as done. Wait for it before closing its context or answering for it.',
  );
}
