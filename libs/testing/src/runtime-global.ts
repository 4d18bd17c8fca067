import type { RecordedStream } from './recorded-stream.js';

export const STREAMING = Symbol.for('aws.lambda.runtime.handler.streaming');

/** Adds to the `awslambda` global what Lambda's runtime puts there, and leaves alone what is there already. */
export function provideRuntimeGlobal(): void {
  if (/^(1|true)$/.test(process.env.AWS_LAMBDA_NODEJS_NO_GLOBAL_AWSLAMBDA ?? '')) return;
  const global = ((globalThis as { awslambda?: unknown }).awslambda ??= {}) as Record<string, unknown>;

  global.streamifyResponse ??= (handler: object, { highWaterMark }: { highWaterMark?: number } = {}) =>
    Object.assign(
      handler,
      { [STREAMING]: 'response' },
      highWaterMark === undefined ? {} : { [Symbol.for(`${STREAMING.description}.highWaterMark`)]: highWaterMark },
    );
  global.HttpResponseStream ??= {
    from(stream: RecordedStream, metadata: unknown): RecordedStream {
      stream.setContentType('application/vnd.awslambda.http-integration-response');
      stream._onBeforeFirstWrite = (write) => write(JSON.stringify(metadata) + '\0'.repeat(8));
      return stream;
    },
  };
}
