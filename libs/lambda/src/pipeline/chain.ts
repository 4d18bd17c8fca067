import { wrongState } from '#environment';
import type { Result } from './types.js';

/** A step, bound to its call or its unit. */
export type Layer = (input: unknown, next: (input: unknown) => Promise<unknown>) => unknown;

/** In an object, since anything can be thrown, `undefined` too. */
export interface Thrown {
  readonly error: unknown;
}

/** One entry into a layer, or into the work inside them all. */
export interface Attempt {
  isRunning: boolean;
  done?: Promise<unknown>;
  failure?: Thrown;
  /** What code within it has called `fail` with. */
  declared?: Thrown;
  noted?: Thrown;
}

export interface Passage {
  readonly layers: readonly Layer[];
  work(input: unknown): unknown;
  /** Called when a layer has answered. It throws if that answer cannot stand. */
  check?(): void;
  /** Makes an error safe for the layers around to see. */
  mask(error: unknown): unknown;
  /** Runs a layer or the work so that its code, and all that it awaits, can be traced to this attempt. */
  within?<R>(attempt: Attempt, work: () => R): R;
  /** Called when a layer that has answered calls `next` after all. It throws to refuse that. */
  onLateNext?(): void;
}

/** Runs layers around some work, and keeps how the last attempt at each has gone, whatever those around it reply. */
export class Chain {
  /** Outermost first. Each is the last that the one before it has begun. */
  private readonly attempts: Attempt[] = [];

  run(passage: Passage, input: unknown): Promise<unknown> {
    return this.enter(passage, input, 0, undefined);
  }

  private enter(passage: Passage, input: unknown, depth: number, outer: Attempt | undefined): Promise<unknown> {
    const attempt: Attempt = { isRunning: true };
    // What an attempt goes on to do after a later one has replaced it no longer counts.
    if (this.attempts[depth - 1] === outer) this.attempts.splice(depth, Infinity, attempt);
    const work = (): Promise<unknown> => this.attempt(passage, input, depth, attempt);
    return (attempt.done = passage.within ? passage.within(attempt, work) : work());
  }

  private async attempt(passage: Passage, input: unknown, depth: number, attempt: Attempt): Promise<unknown> {
    const layer = passage.layers[depth];
    let inner: Promise<unknown> | undefined;
    const next = (given: unknown): Promise<unknown> => {
      const enter = (): Promise<unknown> => this.enter(passage, given, depth + 1, attempt);
      inner = attempt.isRunning ? enter() : Promise.resolve().then(passage.onLateNext).then(enter);
      // The layer may answer without waiting for it.
      inner.catch(() => {});
      return inner;
    };
    try {
      if (!layer) return await passage.work(input);
      const answer = await layer(input, next);
      // Or a forgotten `return` would acknowledge the failed records of a batch.
      const reply = answer === undefined ? await inner : answer;
      passage.check?.();
      return reply;
    } catch (error) {
      attempt.failure = { error: passage.mask(error) };
      throw attempt.failure.error;
    } finally {
      attempt.isRunning = false;
    }
  }

  /** Whether a layer has answered while what lies within it goes on. */
  get isRunning(): boolean {
    return this.attempts.some(({ isRunning }) => isRunning);
  }

  /** The outermost failure, or else what has only been noted. */
  get error(): unknown {
    return (this.failure ?? this.attempts.find(({ noted }) => noted)?.noted)?.error;
  }

  private get failure(): Thrown | undefined {
    const failed = this.attempts.find(({ failure, declared }) => failure ?? declared);
    return failed?.failure ?? failed?.declared;
  }

  /** A failure that was declared, and not merely thrown and caught. */
  get declared(): Thrown | undefined {
    return this.attempts.find(({ declared }) => declared)?.declared;
  }

  /** As it stands now. Work that is still going on has not passed. */
  get result(): Result {
    const { failure } = this;
    if (failure) return { ok: false, ...failure };
    if (!this.isRunning) return { ok: true };
    return { ok: false, error: wrongState('A step or an interceptor answered without waiting for next(). Await it.') };
  }

  /** The result, once nothing is going on. */
  async settled(): Promise<Result> {
    while (this.isRunning) await Promise.allSettled(this.attempts.map(({ done }) => done));
    return this.result;
  }
}
