import { randomUUID } from 'node:crypto';
import { relative } from 'node:path';
import { InvokeStore, InvokeStoreBase } from '@aws/lambda-invoke-store';
import { INSPECTOR, type Inspector } from '#context';
import { causesOf, describeError, didYouMean, isError } from '#environment';
import { STREAMING } from '#runtime-global';
import { invoke as call, type StreamedReply } from 'beanboot/testing';
import { ColdStartTiming } from '../cold-start-timing.js';
import { keepSecretsOf, masked } from '../known-secrets.js';
import { exportNamed, functionsIn, parseTarget } from '../load/find-handler.js';
import { loaderFor, useRoot } from '../load/load-module.js';
import { readEvent } from '../load/read-event.js';
import { printJson, UsageError } from '../terminal.js';

type Handler = ((event: unknown, ...rest: unknown[]) => unknown) & { readonly ready?: Promise<void> };

/** Replies and a handler's errors go to standard output, and times and stacks to standard error. */
export async function invoke(
  target: string,
  files: string[],
  options: { timeout: number; root?: string; timing?: boolean },
): Promise<void> {
  const events = files.map(readEvent);
  useRoot(options.root);
  const timing = options.timing ? new ColdStartTiming() : undefined;
  // Starters rehearse only there.
  if (timing) process.env.AWS_LAMBDA_FUNCTION_NAME ??= 'local-function';
  const adopt: Inspector['adopt'] = (context) => (keepSecretsOf(context), timing?.adopt(context));
  Reflect.set(globalThis, INSPECTOR, { adopt } satisfies Inspector);
  process.setSourceMapsEnabled(true);
  const store = await InvokeStore.getInstanceAsync();
  const { handler, init } = await initialize(target);

  for (const [at, event] of events.entries()) {
    const started = performance.now();
    const noteTime = (): void => {
      const ms = performance.now() - started;
      console.error(`${files[at]}: ${ms.toFixed(1)} ms (${at ? 'warm' : 'cold'})`);
      if (timing && !at) console.error(masked(timing.format(init, ms)));
    };
    const context = { awsRequestId: randomUUID() };
    const stored = { [InvokeStoreBase.PROTECTED_KEYS.REQUEST_ID]: context.awsRequestId };
    try {
      const reply = await store.run(stored, () => call(handler, event, { timeout: options.timeout * 1000, context }));
      const text = STREAMING in handler ? encode({ ...(reply as StreamedReply), bytes: undefined }) : encode(reply);
      noteTime();
      console.log(text);
    } catch (error) {
      noteTime();
      printStack(error);
      printJson({
        errorType: isError(error) ? error.name : typeof error,
        errorMessage: isError(error) ? error.message : describeError(error),
      });
      process.exitCode = 1;
    }
  }
}

async function initialize(target: string): Promise<{ handler: Handler; init: number }> {
  const { file, name = 'handler' } = parseTarget(target);
  const load = await loaderFor(file);
  process.env._HANDLER = `${relative(process.env.LAMBDA_TASK_ROOT ?? '', file).replace(/\.\w+$/, '')}.${name}`;
  const began = performance.now();
  const showingStack = (error: unknown): never => {
    printStack(error);
    throw error;
  };

  const exports = await load().catch(showingStack);
  const handler = exportNamed(exports, name) as Handler;
  if (typeof handler !== 'function') {
    const known = functionsIn(exports).map(([key]) => key);
    throw new UsageError(`${file} exports no function ${name}.${didYouMean(name, known)}`);
  }
  await Promise.resolve(handler.ready).catch(showingStack);
  const init = performance.now() - began;
  console.error(`init: ${init.toFixed(1)} ms`);
  return { handler: handler.length >= 3 && !(STREAMING in handler) ? withCallback(handler) : handler, init };
}

function withCallback(handler: Handler): Handler {
  console.error('This handler takes a callback. Lambda allows that up to Node 22, and refuses to start it on Node 24.');
  return (event, context) =>
    new Promise((resolve, reject) => {
      const result = handler(event, context, (error: unknown, reply: unknown) =>
        error ? reject(error) : resolve(reply),
      );
      if (result !== undefined) resolve(result);
    });
}

/** As on Lambda, no reply is `null`, and one that JSON cannot hold fails the invocation. */
function encode(reply: unknown): string {
  try {
    return JSON.stringify(reply, undefined, 2) ?? 'null';
  } catch (cause) {
    throw Object.assign(new Error('The reply cannot be written as JSON', { cause }), {
      name: 'Runtime.JSONStringifyError',
    });
  }
}

/** The stack that Lambda would post, and those of the causes that it lacks. */
function printStack(error: unknown): void {
  if (!isError(error)) return;
  const stack = error.stack ?? '';
  const causes = causesOf(error)
    .filter(isError)
    .filter((cause) => !stack.includes(cause.stack ?? ''));
  console.error(masked([stack, ...causes.map((cause) => `Caused by: ${cause.stack}`)].join('\n')));
}
