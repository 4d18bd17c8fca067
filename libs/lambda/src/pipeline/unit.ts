import { BeanbootError } from '#environment';
import { Chain, type Attempt, type Thrown } from './chain.js';
import type { Call, Result, Unit } from './types.js';

type Listener = (result: Result) => unknown;

/** When a call has to be over. */
export interface Deadline {
  /** Milliseconds from now, or Infinity. */
  remaining(): number;
  /** Whether work has been told to stop. */
  isNear(): boolean;
}

/** What a unit needs of its pipeline. */
export interface Reporter {
  mask(error: unknown): unknown;
  logError(error: unknown, message?: string): void;
  /** The attempt of this unit that the caller is part of. */
  attemptIn(unit: UnitOfWork): Attempt | undefined;
}

/** A unit, with what only the pipeline and beanboot's own steps may do to it. */
export class UnitOfWork implements Unit {
  hasEnded = false;
  /** It has closed its own context, and so knows that the beans are gone. */
  hasClosedContext = false;
  readonly chain = new Chain();
  /** From outside any attempt: its scope or a listener has failed, or it was failed between attempts. */
  private failure: Thrown | undefined;
  private readonly listeners: Listener[] = [];
  private readonly lastListeners: Listener[] = [];
  private isOver = false;
  private isAbandoned = false;
  private controller: AbortController | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    readonly kind: Unit['kind'],
    readonly call: Call | undefined,
    readonly reporter: Reporter,
    private readonly deadline?: Deadline,
  ) {}

  /** It has a timer only once somebody asks for it. That is for Managed Instances, where code runs on past the deadline. */
  get abandoned(): AbortSignal {
    if (this.controller) return this.controller.signal;
    const { signal } = (this.controller = new AbortController());
    // Every query that waits for a connection listens.
    process.getBuiltinModule('events').setMaxListeners(0, signal);
    const remaining = (this.isOver ? undefined : this.deadline?.remaining()) ?? Infinity;
    if (this.isAbandoned || remaining <= 0) this.abandon();
    else if (remaining < Infinity) this.timer = setTimeout(() => this.abandon(), remaining).unref();
    return signal;
  }

  abandon(): void {
    this.isAbandoned = true;
    this.controller?.abort(new BeanbootError('TIMEOUT', 'This work was abandoned, as its invocation ran out of time.'));
  }

  get error(): unknown {
    return this.failure ? this.failure.error : this.chain.error;
  }

  get result(): Result {
    return this.failure ? { ok: false, ...this.failure } : this.chain.result;
  }

  /** The result, once the work that nobody has waited for is over too. */
  async settled(): Promise<Result> {
    await this.chain.settled();
    return this.result;
  }

  /** What `fail` was called with, if that still counts. */
  get declaredFailure(): Thrown | undefined {
    return this.failure ?? this.chain.declared;
  }

  fail(error: unknown): void {
    const thrown = { error: this.reporter.mask(error) };
    const attempt = this.hasEnded ? undefined : this.reporter.attemptIn(this);
    if (attempt) attempt.declared ??= thrown;
    else this.failure ??= thrown;
  }

  noteError(error: unknown): void {
    const attempt = this.reporter.attemptIn(this);
    if (attempt) attempt.noted = { error: this.reporter.mask(error) };
  }

  onEnd(listener: Listener): void {
    if (typeof listener !== 'function') throw new TypeError('onEnd takes a function.');
    if (this.isOver) this.tellLate(listener);
    else this.listeners.push(listener);
  }

  /** As `onEnd`, but after all those, so that none of them can still fail the unit. */
  afterListeners(listener: Listener): void {
    if (this.isOver) this.tellLate(listener);
    else this.lastListeners.push(listener);
  }

  private tellLate(listener: Listener): void {
    Promise.resolve(this.result)
      .then(listener)
      .catch((error) => this.reporter.logError(error, 'A listener failed after the end of its unit'));
  }

  /**
   * Tells the listeners. `thrown` is what the work or its scope threw, and `check` throws if what a listener has done
   * cannot stand. It gives what the caller is to throw, if anything.
   */
  async end(thrown: Thrown | undefined, check?: () => void): Promise<Thrown | undefined> {
    this.hasEnded = true;
    this.failure = thrown ?? this.failure;
    // A handler that replies this late has likely left work behind.
    if (this.controller && this.deadline?.isNear()) this.abandon();

    while (this.listeners.length + this.lastListeners.length) {
      const own = this.listeners.shift();
      try {
        await (own ?? this.lastListeners.shift())?.(this.result);
        if (own && !thrown) check?.();
      } catch (error) {
        if (thrown) this.reporter.logError(error, 'A listener failed at the end of a failed unit');
        else this.failure = thrown = { error: this.reporter.mask(error) };
      }
    }
    this.isOver = true;
    clearTimeout(this.timer);
    return thrown;
  }
}
