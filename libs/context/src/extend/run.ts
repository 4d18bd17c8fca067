import { builtIn, token, type Token } from '#conditions';
import {
  activeProfiles,
  causesOf,
  describeError,
  loadEnvironment,
  maskThrown,
  type LayeredEnvironment,
} from '#environment';
import type { Context } from '../api.js';
import { tellListeners, type LifecycleEvent, type LifecycleListener } from '../instances/lifecycle.js';
import { internalsOf, type Internals } from '../internals.js';
import { all } from '../wire/dependencies.js';
import { loadContributions } from './contributions.js';

/** Does a program's work once the context has started. A number that it returns is the exit code. */
export type Runner = (args: readonly string[]) => unknown;

/** The type of the beans that `run()` calls, one after another, in `.order()`. */
export const Runner: Token<Runner> = /* @__PURE__ */ builtIn(/* @__PURE__ */ token('runner'));

/** Declares more on a context. Under `run()`, its environment is readable by then. */
export type Initializer = (context: Context) => unknown;

export interface RunOptions {
  /** The default is the context's own `args`, else the process's. They are settings too. */
  readonly args?: readonly string[];
  readonly initializers?: readonly Initializer[];
  /** These hear of every event, also those from before there are listener beans. */
  readonly listeners?: readonly LifecycleListener[];
  /** The exit code for an error. Without an answer it is the `exitCode` of the error or a cause, and else 1. */
  readonly exitCode?: (error: unknown) => number | undefined;
  /** Gets the start-up line and failures. The default is `console`. */
  readonly log?: { info(message: string): void; error(message: string): void };
}

/**
 * Runs a program outside Lambda: starts the context, calls its runners, and closes it on SIGINT or SIGTERM or when
 * the process has nothing left to do. On failure it sets `process.exitCode`, closes the context, and rethrows.
 */
export async function run(context: Context, options: RunOptions = {}): Promise<Context> {
  const began = performance.now();
  const internals = internalsOf(context);
  const { log = console } = options;
  const contributed = await loadContributions(internals.options);
  const listeners = [...(contributed.listeners as LifecycleListener[]), ...(options.listeners ?? [])];
  const initializers = [...(contributed.initializers as Initializer[]), ...(options.initializers ?? [])];
  const args = options.args ?? internals.options.args ?? process.argv.slice(2);
  let preloaded: LayeredEnvironment | undefined;
  const tellGiven = async (event: LifecycleEvent): Promise<void> => {
    for (const listener of listeners) await listener(event);
  };
  const tell = async (event: LifecycleEvent): Promise<void> => {
    await tellGiven(event);
    if (internals.isReady && internals.instances) await tellListeners(internals.instances, event);
  };
  const masked = (error: unknown): unknown => {
    const environment = internals.attempt?.plan.environment ?? preloaded;
    return environment ? maskThrown(error, environment.secrets) : error;
  };
  const logged = (error: unknown): void => log.error(describeError(masked(error)));

  await tell({ type: 'starting' });
  const stopWatching = closeWithProcess(context, logged);
  internals.observer = (event) => {
    if (event.type === 'closed') stopWatching();
    return tellGiven(event);
  };
  const close = (): Promise<void> => context.close().catch(logged).finally(stopWatching);

  try {
    if (contributed.failures.length) throw contributed.failures[0];
    if (!internals.attempt) preloaded = await preload(internals, args);
    await tell({ type: 'environment-prepared' });
    for (const initialize of initializers) await initialize(context);
    await tell({ type: 'initialized' });
    await tell({ type: 'prepared' });
    await context.refresh();
    const profiles = activeProfiles(context.environment).join(', ');
    log.info(`Started in ${Math.round(performance.now() - began)} ms (profiles: ${profiles})`);
    await tell({ type: 'started' });
    await tell({ type: 'live' });
    for (const runner of await context.resolve(all(Runner))) {
      const result = await runner(args);
      if (Number.isInteger(result) && result !== 0) process.exitCode = result as number;
    }
  } catch (thrown) {
    const exitCode = options.exitCode?.(thrown) ?? exitCodeOf(thrown);
    const error = masked(thrown);
    process.exitCode = exitCode ?? 1;
    if (exitCode) {
      keepExitCode(error, exitCode);
      await tell({ type: 'exit-code', exitCode }).catch(logged);
    }
    await tell({ type: 'failed', error }).catch(logged);
    logged(error);
    await close();
    throw error;
  }

  try {
    await tell({ type: 'ready' });
    await tell({ type: 'accepting-traffic' });
  } catch (error) {
    await close();
    throw masked(error);
  }
  return context;
}

async function preload(internals: Internals, args: readonly string[]): Promise<LayeredEnvironment> {
  const options = (internals.options = { ...internals.options, args });
  const parent = options.parent && (await internalsOf(options.parent).ensureAttempt().planned());
  const environment = await loadEnvironment(options, parent?.environment);
  internals.preload(environment);
  return environment;
}

/** If the rethrown error goes uncaught, Node would end with 1 whatever had been set. */
function keepExitCode(error: unknown, exitCode: number): void {
  process.once('uncaughtExceptionMonitor', (uncaught) => {
    if (uncaught === error) process.once('exit', () => (process.exitCode = exitCode));
  });
}

function exitCodeOf(error: unknown): number | undefined {
  const codes = causesOf(error).map((link) => (link as { exitCode?: number } | undefined)?.exitCode);
  return codes.find((code) => code && Number.isInteger(code));
}

/** Returns the function that removes its listeners. A second signal finds none, and so ends the process at once. */
function closeWithProcess(context: Context, logged: (error: unknown) => void): () => void {
  const close = (): Promise<void> => {
    stop();
    return context.close().catch((error) => {
      process.exitCode ||= 1;
      logged(error);
    });
  };
  const listeners = Object.entries({
    SIGINT: () => close().then(() => process.exit(130)),
    SIGTERM: () => close().then(() => process.exit(143)),
    beforeExit: close,
  });
  const stop = (): void => listeners.forEach(([event, listener]) => process.off(event, listener));
  listeners.forEach(([event, listener]) => process.on(event, listener));
  return stop;
}
