import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { nodeOf, ON_SCRIPT, PROBE } from '#bundler';
import { plannerOf } from '#context';
import { IN_USE, rehearsalsAmong } from '#lambda';
import { describeError } from '#environment';
import { provideRuntimeGlobal } from '#runtime-global';
import type { CacheResult, CacheTask } from '#worker';
import { Unknowns } from '../check/unknowns.js';
import { LoadInspector } from '../load/inspector.js';
import { isolate, withinInitLimit } from './isolate.js';

/**
 * V8 compiles a function at its first call, and a cache has only what has been compiled. So this loads the entry, plans
 * its contexts and runs the starters' rehearsals, but no factory. A script that none of that loads is compiled whole.
 */
export async function makeCache(task: CacheTask): Promise<CacheResult> {
  const haveRun = new Map<string, Script>();
  isolate(task);
  provideRuntimeGlobal();
  Reflect.set(globalThis, ON_SCRIPT, (path: string, script: Script) => haveRun.set(path, script));
  Reflect.set(globalThis, IN_USE, 'all');
  const whyNoRun = await withinInitLimit(planAndRehearse(task)).then(() => undefined, describeError);
  if (whyNoRun !== undefined) haveRun.clear();

  const encoded = (script: Script): string => script.createCachedData().toString('base64');
  const byChunk = Object.entries(task.sources).map(([path, source]) => [
    path,
    encoded(haveRun.get(path) ?? whole(source)),
  ]);
  return { node: nodeOf(process), probe: encoded(new Script(PROBE)), byChunk: Object.fromEntries(byChunk), whyNoRun };
}

async function planAndRehearse({ folder, entry }: CacheTask): Promise<void> {
  const inspector = new LoadInspector((options) => ({ ...options, preflight: new Unknowns({}) }));
  await inspector.watch(() => import(pathToFileURL(join(folder, entry)).href));
  for (const planner of Array.from(inspector.contexts.keys(), plannerOf)) {
    await planner.plan();
    const rehearsals = rehearsalsAmong(planner.overview()?.implicitTypes() ?? []);
    await Promise.allSettled(rehearsals.map(async (rehearse) => rehearse()));
  }
}

function whole(source: string): Script {
  setFlagsFromString('--no-lazy');
  try {
    return new Script(source);
  } finally {
    setFlagsFromString('--lazy');
  }
}
