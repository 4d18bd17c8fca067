import type { Context as AwsContext } from 'aws-lambda';
import type { Token } from '#conditions';
import type { ClientScope, Context } from '#context';
import { shared } from '#environment';

/** One call of a handler by Lambda. For a batch handler, the event is the whole batch. */
export interface Invocation {
  /** Of the handler. One for HTTP is `plain`. */
  readonly kind: 'plain' | 'streaming' | 'batch';
  readonly event: unknown;
  readonly context: AwsContext;
}

interface Extensions {
  interceptorType?: Token<unknown>;
  /** Runs `handle` inside the interceptors of a scope. */
  intercept?(scope: ClientScope, invocation: Invocation, handle: () => unknown): Promise<unknown>;
  /** Runs `serve` inside the instruments of a context. */
  observe?<R>(context: Context, invocation: Invocation, isCold: boolean, serve: () => Promise<R>): Promise<R>;
  /** The same for one part of an invocation, such as a record. */
  observePart?<R>(context: Context, serve: () => Promise<R>): Promise<R>;
}

/** The code for each of these comes with the type that needs it, so a bundle that has no use for one goes without. */
export const extensions: Extensions = /* @__PURE__ */ shared('lambda extensions', {});
