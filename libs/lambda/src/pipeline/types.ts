import type { Context as AwsContext } from 'aws-lambda';

/** One call of a handler by Lambda. For a batch handler, the event is the whole batch. */
export interface Invocation {
  /** Of the handler. One for HTTP is `plain`. */
  readonly kind: 'plain' | 'streaming' | 'batch';
  readonly event: unknown;
  readonly context: AwsContext;
}

/** An invocation as steps see it. Its `context` is Lambda's own, also where the handler was given a durable one. */
export interface Call extends Invocation {
  readonly isCold: boolean;
  /** Whether it is part of a durable execution, which may be suspended and replayed. */
  readonly isDurable: boolean;
}

/** How a unit has ended. It has passed only if its last attempt has, and every step around that. */
export type Result = { readonly ok: true } | { readonly ok: false; readonly error: unknown };

/** One piece of work with a request scope of its own: an event, an HTTP request, or a record of a batch. */
export interface Unit {
  readonly kind: 'event' | 'request' | 'record';
  /** There is none off Lambda. */
  readonly call: Call | undefined;
  /** Fires when nobody waits for the work any more. It may still succeed. */
  readonly abandoned: AbortSignal;
  /** Whether its scope has closed. */
  readonly hasEnded: boolean;
  /** What it threw, also where that was made into a reply, such as a route's 409. */
  readonly error: unknown;
  /** Says that it has failed although it replies. A new attempt starts afresh. */
  fail(error: unknown): void;
  /** Sets `error` to what was thrown and made into a reply, without failing the unit. */
  noteError(error: unknown): void;
  /** Listeners are awaited in turn once the scope has closed, before the reply. One that throws fails the unit. */
  onEnd(listener: (result: Result) => unknown): void;
}

/** Runs around calls and units. After calling `next`, returning nothing keeps its reply or its failure. */
export interface Step {
  /** From `ORDER`. The lowest is outermost. */
  readonly order: number;
  /** Around a whole invocation, outside its scope and its `onEnd` listeners. */
  aroundCall?(call: Call, next: () => Promise<unknown>): Promise<unknown>;
  /** Around a unit's work, inside its scope. The innermost `next` builds the handler's request beans, and calls it. */
  aroundUnit?(unit: Unit, input: unknown, next: (input: unknown) => Promise<unknown>): Promise<unknown>;
  /** Takes the errors that beanboot would write to the console. Only the outermost step that has this gets them. */
  logError?(error: unknown, message: string | undefined): void;
}

/** Takes an input through the steps to `handle`, and gives their reply. */
export type ThroughSteps = (input: unknown, handle: (input: unknown) => unknown) => Promise<unknown>;

/** Where beanboot's own steps are. A step of your own may have any number. */
export const ORDER = { observe: 100, intercept: 200, validate: 300, idempotency: 400 } as const;
