// A process that does one task for a caller that cannot await, or that must not load the application itself.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { BuildFailure, PartialMessage } from 'esbuild';
import { describeError } from '#environment';
import type { BundleResult, BundleTask, Task } from '#worker';

async function bundleInto({ options, scratch }: BundleTask): Promise<BundleResult> {
  const [{ bundle }, { stageBundle }] = await Promise.all([import('#bundler'), import('./check/stage.js')]);
  try {
    const built = await bundle({ ...options, outdir: resolve(scratch, 'task') });
    const {
      entries: [entry = ''],
      externals,
      addonsFor,
      warnings,
    } = built;
    const folder = stageBundle(built, scratch, resolve(options.root ?? ''));
    return { folder, entry, externals, addonsFor, warnings: warnings.map(textOf) };
  } catch (error) {
    return { failure: (error as Partial<BuildFailure>).errors?.map(textOf).join('\n') ?? describeError(error) };
  }
}

async function perform(task: Task): Promise<unknown> {
  if ('sources' in task) return (await import('./trial/make-cache.js')).makeCache(task);
  if ('deployed' in task) return (await import('./describe/describe-entry.js')).describeEntry(task);
  if ('inUse' in task) return (await import('./trial/watch-start.js')).watchStart(task);
  return 'entry' in task ? (await import('./check/check-entry.js')).checkEntry(task) : bundleInto(task);
}

function textOf({ location, text = '' }: PartialMessage): string {
  return location ? `${location.file}:${location.line}: ${text}` : text;
}

const { task, resultFile }: { task: Task; resultFile: string } = JSON.parse(readFileSync(0, 'utf8'));
writeFileSync(resultFile, JSON.stringify(await perform(task)));
// The application may hold the process open.
process.exit(0);
