import type { Context as AwsContext } from 'aws-lambda';
import type { Context, Dependency, InjectedAll } from '#context';
import { Host } from './host.js';

/** A function for Lambda to call. */
export interface LambdaHandler<E, R> {
  (event: E, context: AwsContext): Promise<R>;
  /** The start. Await it at the top level so that a failure fails init; left alone, it is never unhandled. */
  readonly ready: Promise<void>;
}

/**
 * Makes a handler, and starts the context. Each invocation has a request scope of its own, which is closed before
 * the result is returned. After a failed start, the next invocation tries again.
 *
 * @example
 * export const handler = lambdaHandler(context, [Orders], (event: SQSEvent, orders) => orders.take(event));
 * await handler.ready;
 */
export function lambdaHandler<const D extends readonly Dependency[], E, R>(
  context: Context,
  dependencies: D,
  handle: (event: E, ...beans: InjectedAll<D>) => R,
): LambdaHandler<E, Awaited<R>> {
  const host = new Host(context, dependencies);
  const handler = (event: E, lambdaContext: AwsContext): Promise<Awaited<R>> =>
    host.serve(host.inputsFor(event, lambdaContext), (beans) => handle(event, ...(beans as InjectedAll<D>)));
  return Object.assign(handler, { ready: host.ready });
}
