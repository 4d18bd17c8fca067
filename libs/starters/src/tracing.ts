import { builtIn } from '#conditions';
import { token, type Token } from 'beanboot';

/** Where a tracer meets what it traces, whichever of them is built first. Neither has the other built. */
export interface Tracing {
  /** The AWS clients that have been built so far. */
  readonly clients: object[];
  /** These two are there once a tracer is on. */
  trace?(client: object): void;
  traceId?(): string | undefined;
}

export const Tracing: Token<Tracing> = /* @__PURE__ */ builtIn(/* @__PURE__ */ token('tracing'));
