import { randomUUID } from 'node:crypto';
import { InvokeStore, InvokeStoreBase } from '@aws/lambda-invoke-store';
import { causesOf, describeError, isError } from '#environment';
import { STREAMING } from '#runtime-global';
import { invoke, type StreamedReply } from 'beanboot/testing';

export type Handler = ((event: unknown, ...rest: unknown[]) => unknown) & { readonly ready?: Promise<void> };

/** Calls a handler as AWS's runtime client does. A streaming one gives a `StreamedReply`. */
export async function callHandler(
  handler: Handler,
  event: unknown,
  timeout: number,
  functionName = 'local-function',
): Promise<unknown> {
  const store = await InvokeStore.getInstanceAsync();
  const context = { awsRequestId: randomUUID(), functionName };
  const stored = { [InvokeStoreBase.PROTECTED_KEYS.REQUEST_ID]: context.awsRequestId };
  const callable = takesCallback(handler) ? withCallback(handler) : handler;
  return store.run(stored, () => invoke(callable, event, { timeout, context }));
}

export function takesCallback(handler: Handler): boolean {
  return handler.length >= 3 && !(STREAMING in handler);
}

function withCallback(handler: Handler): Handler {
  return (event, context) =>
    new Promise((resolve, reject) => {
      const result = handler(event, context, (error: unknown, reply: unknown) =>
        error ? reject(error) : resolve(reply),
      );
      if (result !== undefined) resolve(result);
    });
}

/** As on Lambda, no reply is `null`, and one that JSON cannot hold fails the invocation. */
export function encodeReply(handler: Handler, reply: unknown): string {
  try {
    const shown = STREAMING in handler ? { ...(reply as StreamedReply), bytes: undefined } : reply;
    return JSON.stringify(shown, undefined, 2) ?? 'null';
  } catch (cause) {
    throw Object.assign(new Error('The reply cannot be written as JSON', { cause }), {
      name: 'Runtime.JSONStringifyError',
    });
  }
}

/** What Lambda tells the caller of an invocation that failed. */
export function errorReplyOf(error: unknown): { readonly errorType: string; readonly errorMessage: string } {
  return isError(error)
    ? { errorType: error.name, errorMessage: error.message }
    : { errorType: typeof error, errorMessage: describeError(error) };
}

/** The stack that Lambda would post, and those of the causes that it lacks. */
export function stacksOf(error: unknown): string | undefined {
  if (!isError(error)) return;
  const stack = error.stack ?? '';
  const causes = causesOf(error)
    .filter(isError)
    .filter((cause) => !stack.includes(cause.stack ?? ''));
  return [stack, ...causes.map((cause) => `Caused by: ${cause.stack}`)].join('\n');
}
