import type { Writable } from 'node:stream';
import type { Context as AwsContext } from 'aws-lambda';
import type { Context, Dependency, InjectedAll } from '#context';
import { Host } from './host.js';

/** The stream that Lambda hands to a streaming handler. */
export interface ResponseStream extends Writable {
  setContentType(contentType: string): void;
}

export interface StreamingHandler<E> {
  (event: E, stream: ResponseStream, context: AwsContext): Promise<void>;
  /** As on `LambdaHandler`. */
  readonly ready: Promise<void>;
}

/**
 * Makes a handler that streams its reply, marked as `awslambda.streamifyResponse` would mark it. The request scope
 * stays open until `handle` has returned and the stream has ended or broken, so `handle` must see that it ends.
 */
export function streamingHandler<const D extends readonly Dependency[], E>(
  context: Context,
  dependencies: D,
  handle: (event: E, stream: ResponseStream, ...beans: InjectedAll<D>) => unknown,
  options: { readonly highWaterMark?: number } = {},
): StreamingHandler<E> {
  const host = new Host(context, dependencies);
  const handler = (event: E, stream: ResponseStream, lambdaContext: AwsContext): Promise<void> =>
    host.serve(host.inputsFor(event, lambdaContext), async (beans) => {
      const ended = endOf(stream);
      await handle(event, stream, ...(beans as InjectedAll<D>));
      const broken = await ended;
      if (broken) throw broken;
    });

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

/** Resolves when nothing more will be written: to the error, if that is why. */
function endOf(stream: Writable): Promise<Error | undefined> {
  return new Promise((resolve) => {
    if (stream.writableFinished || stream.destroyed) resolve(stream.errored ?? undefined);
    stream.on('error', resolve);
    stream.once('finish', () => resolve(undefined));
    stream.once('close', () => resolve(undefined));
  });
}

export interface HttpMetadata {
  readonly statusCode: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly cookies?: readonly string[];
}

/**
 * Sends the status and headers of a streamed HTTP reply, at once. The runtime's `HttpResponseStream.from` holds them
 * back until the first `write`, and so loses them when there is only an `end(body)`.
 */
export function writeHttpHead(stream: ResponseStream, metadata: HttpMetadata): void {
  stream.setContentType('application/vnd.awslambda.http-integration-response');
  stream.write(JSON.stringify(metadata) + '\0'.repeat(8));
}
