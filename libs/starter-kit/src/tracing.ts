import { builtIn, token, type Token } from '#conditions';

/** Where a tracer meets what it traces, whichever of them is built first. Neither has the other built. */
export interface Tracing {
  /** Has the calls of an AWS SDK client traced, from the moment that a tracer is on. */
  trace(client: object): void;
  /** That of the current call, if it is traced. */
  traceId(): string | undefined;
}

/** A tracer's starter provides it, so inject `optional(Tracing)`. */
export const Tracing: Token<Tracing> = /* @__PURE__ */ builtIn(/* @__PURE__ */ token('tracing'));
