import { randomBytes, randomUUID } from 'node:crypto';
import type { Context as AwsContext } from 'aws-lambda';
import { BeanbootError } from '#environment';
import type { ResponseStream } from 'beanboot/lambda';
import { RecordedStream, type StreamedReply } from './recorded-stream.js';
import { provideRuntimeGlobal, STREAMING } from './runtime-global.js';

export interface InvokeOptions {
  /** The function's timeout in milliseconds. Past it, `invoke` rejects with `TIMEOUT`. The default is 30 s. */
  readonly timeout?: number;
  /** Fields of the Lambda context to set, such as `awsRequestId`. */
  readonly context?: Partial<AwsContext>;
}

/**
 * Calls a handler as Lambda would, with a new request id and a running deadline. For a streaming handler it gives
 * what was written.
 */
export function invoke<E, R>(
  handler: (event: E, context: AwsContext) => R,
  event: NoInfer<E>,
  options?: InvokeOptions,
): Promise<Awaited<R>>;
export function invoke<E>(
  handler: (event: E, stream: ResponseStream, context: AwsContext) => unknown,
  event: NoInfer<E>,
  options?: InvokeOptions,
): Promise<StreamedReply>;
export async function invoke(
  handler: (event: unknown, ...rest: never[]) => unknown,
  event: unknown,
  { timeout = 30_000, context: given }: InvokeOptions = {},
): Promise<unknown> {
  provideRuntimeGlobal();
  const context = { ...contextOf(given?.functionName ?? 'local-function', Date.now() + timeout), ...given };
  const call = handler as (...args: unknown[]) => unknown;
  const run = async (): Promise<unknown> => {
    if (Reflect.get(handler, STREAMING) !== 'response') return call(event, context);
    const stream = new RecordedStream();
    await call(event, stream, context);
    return stream.reply();
  };
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise((resolve, reject) => {
      const message = `The handler took more than ${timeout} ms. Raise the timeout if that is expected.`;
      timer = setTimeout(() => reject(new BeanbootError('TIMEOUT', message)), timeout);
      run().then(resolve, reject);
    });
  } finally {
    clearTimeout(timer);
  }
}

/** The context of the Node 24 runtime, which has no callbacks such as `done`. */
function contextOf(functionName: string, deadline: number): Partial<AwsContext> {
  return {
    functionName,
    functionVersion: '$LATEST',
    invokedFunctionArn: `arn:aws:lambda:us-east-1:000000000000:function:${functionName}`,
    memoryLimitInMB: '128',
    awsRequestId: randomUUID(),
    logGroupName: `/aws/lambda/${functionName}`,
    logStreamName: `${new Date().toISOString().slice(0, 10).replaceAll('-', '/')}/[$LATEST]${randomBytes(16).toString('hex')}`,
    getRemainingTimeInMillis: () => Math.max(deadline - Date.now(), 0),
  };
}
