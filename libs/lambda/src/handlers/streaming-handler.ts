import type { Context as AwsContext } from 'aws-lambda';
import type { Context, Dependency, InjectedAll } from '#context';
import { BeanbootError, type Bound, type StandardSchema } from '#environment';
import { Host } from '../runtime/host.js';
import { handlerSteps } from '../steps/handler-steps.js';
import { Interceptor, interceptorSteps } from '../steps/interceptors.js';
import { untilEnded, writeReply, type ResponseStream } from './response-stream.js';

export interface StreamingHandler<E> {
  (event: E, stream: ResponseStream, context: AwsContext): Promise<void>;
  /** As on `LambdaHandler`. */
  readonly ready: Promise<void>;
}

/** With a schema, the function gets its output. An event that does not fit fails with `INVALID_EVENT`. */
export function streamingHandler<const D extends readonly Dependency[], S extends StandardSchema>(
  context: Context,
  dependencies: D,
  handle: (event: Bound<S>, stream: ResponseStream, ...beans: InjectedAll<D>) => unknown,
  options: { readonly highWaterMark?: number; readonly schema: S },
): StreamingHandler<unknown>;
/**
 * Makes a handler that streams its reply, marked as `awslambda.streamifyResponse` would mark it. The request scope
 * stays open until `handle` has returned and the stream has ended or broken, so `handle` must see that it ends.
 */
export function streamingHandler<const D extends readonly Dependency[], E>(
  context: Context,
  dependencies: D,
  handle: (event: E, stream: ResponseStream, ...beans: InjectedAll<D>) => unknown,
  options?: { readonly highWaterMark?: number; readonly schema?: undefined },
): StreamingHandler<E>;
export function streamingHandler(
  context: Context,
  dependencies: readonly Dependency[],
  handle: (event: never, stream: ResponseStream, ...beans: never) => unknown,
  options: { readonly highWaterMark?: number; readonly schema?: StandardSchema } = {},
): StreamingHandler<unknown> {
  const { schema } = options;
  if (Reflect.get(options, 'idempotency')) {
    throw new BeanbootError(
      'INVALID_DEFINITION',
      'A streamed reply cannot be kept. For idempotency, use lambdaHandler.',
    );
  }
  const own = handlerSteps(context, handle, { schema });
  const host = new Host(context, dependencies, { dependsOn: own.dependencies, outer: Interceptor });

  function handler(event: unknown, stream: ResponseStream, lambdaContext: AwsContext): Promise<void> {
    const invocation = { kind: 'streaming', event, context: lambdaContext } as const;
    let writing: Promise<void> | undefined;
    return host.invoke(invocation, 'event', {
      input: event,
      steps: (scope) => [...interceptorSteps(scope, invocation), ...own.forUnit(event)],
      handle: (given, beans) =>
        (writing = untilEnded(stream, () => handle(given as never, stream, ...(beans as never)))),
      // Once `handle` has had the stream, part of a reply may have left, and no other can take its place.
      deliver: (answer) => (writing ??= untilEnded(stream, () => writeReply(stream, answer))),
    }) as Promise<void>;
  }

  // The runtime reads these from the exported function. `handle` has them too if it came from `streamifyResponse`.
  const marker = 'aws.lambda.runtime.handler.streaming';
  const sizeMarker = Symbol.for(`${marker}.highWaterMark`);
  const highWaterMark: unknown = options.highWaterMark ?? Reflect.get(handle, sizeMarker);
  const markers = {
    [Symbol.for(marker)]: 'response',
    ...(highWaterMark !== undefined && { [sizeMarker]: highWaterMark }),
  };
  return Object.assign(handler, markers, { ready: host.ready });
}
