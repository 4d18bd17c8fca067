import { relative } from 'node:path';
import { InvokeStore } from '@aws/lambda-invoke-store';
import { INSPECTOR, type Inspector } from '#context';
import { didYouMean } from '#environment';
import { ColdStartTiming } from '../cold-start-timing.js';
import { keepSecretsOf, masked } from '../known-secrets.js';
import { callHandler, encodeReply, errorReplyOf, stacksOf, takesCallback, type Handler } from '../load/call-handler.js';
import { exportNamed, functionsIn, parseTarget } from '../load/find-handler.js';
import { loaderFor, useRoot } from '../load/load-module.js';
import { readEvent } from '../load/read-event.js';
import { printJson, UsageError } from '../terminal.js';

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
  // As on Lambda, the store is there before the module loads.
  await InvokeStore.getInstanceAsync();
  const { handler, init } = await initialize(target);

  for (const [at, event] of events.entries()) {
    const started = performance.now();
    const noteTime = (): void => {
      const ms = performance.now() - started;
      console.error(`${files[at]}: ${ms.toFixed(1)} ms (${at ? 'warm' : 'cold'})`);
      if (timing && !at) console.error(masked(timing.format(init, ms)));
    };
    try {
      const text = encodeReply(handler, await callHandler(handler, event, options.timeout * 1000));
      noteTime();
      console.log(text);
    } catch (error) {
      noteTime();
      printStack(error);
      printJson(errorReplyOf(error));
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
  if (takesCallback(handler))
    console.error(
      'This handler takes a callback. Lambda allows that up to Node 22, and refuses to start it on Node 24.',
    );
  return { handler, init };
}

function printStack(error: unknown): void {
  const stacks = stacksOf(error);
  if (stacks) console.error(masked(stacks));
}
