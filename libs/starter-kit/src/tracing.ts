import { builtIn, token, type Token } from '#conditions';

/** A call to AWS that no SDK client makes. */
export interface TracedCall {
  /** As X-Ray names it, such as `DynamoDB`. */
  readonly service: string;
  readonly operation: string;
  readonly region: string;
  /** What it is about, by X-Ray's names, such as `table_name`. */
  readonly about: Readonly<Record<string, string>>;
  /** The caller fills these in as the attempts are made. */
  requestId?: string;
  status?: number;
  attempts?: number;
  isThrottled?: boolean;
}

/** Where a tracer meets what it traces, whichever of them is built first. Neither has the other built. */
export interface Tracing {
  /** Has the calls of an AWS SDK client traced, from the moment that a tracer is on. */
  trace(client: object): void;
  /** Gives a call a subsegment, if a tracer is on. `send` gets the trace header that leads to it. */
  traceCall<R>(call: TracedCall, send: (traceHeader?: string) => Promise<R>): Promise<R>;
  /** That of the current call, if it is traced. */
  traceId(): string | undefined;
}

/** A tracer's starter provides it, so inject `optional(Tracing)`. */
export const Tracing: Token<Tracing> = /* @__PURE__ */ builtIn(/* @__PURE__ */ token('tracing'));
