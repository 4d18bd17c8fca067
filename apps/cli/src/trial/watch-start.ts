import { AsyncLocalStorage } from 'node:async_hooks';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ON_SCRIPT } from '#bundler';
import { INSPECTOR, plannerOf, type Context, type Inspector, type StartupTiming, type Stopwatch } from '#context';
import { describeError, isPromise } from '#environment';
import { provideRuntimeGlobal } from '#runtime-global';
import type { AnalysisResult, AnalysisTask } from '#worker';
import { Unknowns } from '../check/unknowns.js';
import { keepSecretsOf, masked } from '../known-secrets.js';
import { functionsIn } from '../load/find-handler.js';
import { DUMMY } from '../load/inspector.js';
import { isolate, withinInitLimit } from './isolate.js';

/** Starts an entry without a network, and notes which bean is being built as each script loads. */
export async function watchStart(task: AnalysisTask): Promise<AnalysisResult> {
  const { folder, entry, inUse } = task;
  const building = new AsyncLocalStorage<string>();
  const loaded: [string, string?][] = [];
  const caveats: string[] = [];

  const goOnWithout = (name: string, error: unknown): unknown => {
    caveats.push(`${name} failed, so what it would have loaded next is missing: ${describeError(error)}`);
    return DUMMY;
  };
  const stopwatch: Stopwatch = {
    lap() {},
    timing: () => ({ stages: [], beans: [], criticalPath: [] }),
    time<T>({ name, bean }: { readonly name: string; readonly bean?: unknown }, work: () => T): T {
      // Whoever asks for such a thing as the current request may well expect a refusal.
      if (!bean) return building.run(name, work);
      try {
        const result = building.run(name, work);
        return (isPromise(result) ? result.catch((error) => goOnWithout(name, error)) : result) as T;
      } catch (error) {
        return goOnWithout(name, error) as T;
      }
    },
  };
  function adopt(context: Context): void {
    keepSecretsOf(context);
    const planner = plannerOf(context);
    // A rehearsal would be named for the library that its bean is about to load.
    const properties = { ...planner.options.properties, 'beanboot.lambda.rehearse': false };
    const timing = { start: () => stopwatch } as StartupTiming;
    planner.options = { ...planner.options, properties, timing, preflight: new Unknowns({}) };
  }

  isolate(task);
  provideRuntimeGlobal();
  process.env._HANDLER = inUse && `${basename(entry).replace(/\..*/, '')}.${inUse}`;
  Reflect.set(globalThis, ON_SCRIPT, (path: string) => loaded.push([path, building.getStore()]));
  Reflect.set(globalThis, INSPECTOR, { adopt } satisfies Inspector);

  async function start(): Promise<void> {
    const exported = functionsIn(await import(pathToFileURL(join(folder, entry)).href));
    await Promise.all(exported.map(([, it]) => Reflect.get(it, 'ready')));
  }
  await withinInitLimit(start()).catch((error) =>
    caveats.push(
      `The start failed, so this is only a part of it. Give the command the function's variables. ${describeError(error)}`,
    ),
  );
  return { loaded, caveats: caveats.map(masked) };
}
