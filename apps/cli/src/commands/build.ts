import { existsSync, statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { formatMessages, type BuildFailure, type PartialMessage } from 'esbuild';
import { bundle, writeBundle, type Bundle } from '#bundler';
import { checkInWorker } from '#worker';
import { printFinding } from '../check/print-finding.js';
import { inScratch, stageBundle } from '../check/stage.js';
import { profilesOf, type PlanOptions } from '../load/load-application.js';
import { hasColour, print, UsageError } from '../terminal.js';
import { addCodeCache } from '../trial/add-code-cache.js';
import { analyze } from '../trial/analyze.js';

interface Options extends PlanOptions {
  readonly outdir: string;
  readonly root: string;
  readonly format: 'esm' | 'cjs';
  readonly external?: string[];
  readonly file?: string[];
  readonly module?: string[];
  readonly copy?: string[];
  readonly arch: 'x86_64' | 'arm64';
  readonly split: boolean;
  readonly minify: boolean;
  readonly sourcemap?: boolean;
  readonly check?: boolean;
  readonly offline?: boolean;
  readonly codeCache?: boolean;
  readonly analyze?: boolean;
}

export async function build(entries: string[], options: Options): Promise<void> {
  const { outdir, root, profile } = options;
  const absent = [...entries, root].find((path) => !existsSync(path));
  if (absent) throw new UsageError(`${absent} does not exist.`);
  if (options.offline && !options.check) throw new UsageError('--offline is for a check. Add --check.');

  const built = await bundle({
    ...options,
    entries,
    properties: options.set,
    profiles: profile && profilesOf(profile),
    files: options.file,
    modules: options.module,
    architecture: options.arch,
    withScripts: options.codeCache ?? options.analyze,
  }).catch(async (failure: Partial<BuildFailure>) => {
    if (!failure.errors) throw failure;
    await show('error', failure.errors);
    throw new Error('The build failed, and nothing was written.');
  });
  await show('warning', built.warnings);
  if (options.check && !passesCheck(built, options)) throw new Error('The check failed, and nothing was written.');

  const whole = options.codeCache ? addCodeCache(built, resolve(root)) : built;
  const warnings = writeBundle(whole, outdir);
  if (options.codeCache && options.sourcemap) warnings.push('Source maps apply only when the code cache is not used.');
  await show(
    'warning',
    warnings.map((text) => ({ text })),
  );
  list(whole, outdir);
  if (options.analyze) analyze(built, resolve(root));
}

async function show(kind: 'error' | 'warning', messages: readonly PartialMessage[]): Promise<void> {
  const texts = await formatMessages([...messages], { kind, color: hasColour(process.stderr) });
  for (const text of texts) process.stderr.write(text);
}

/** Each entry is loaded in a process of its own, away from the project. */
function passesCheck(built: Bundle, { root, offline }: Options): boolean {
  return inScratch((scratch) => {
    const folder = stageBundle(built, scratch, resolve(root));
    const verdicts = built.entries.map((entry) => {
      const { findings, failure, unchecked } = checkInWorker({
        folder,
        entry,
        externals: built.externals,
        addonsFor: built.addonsFor,
        offline,
      });
      for (const finding of findings) printFinding(`The context of ${entry}`, finding);
      if (!findings.length)
        print((failure ?? unchecked) ? `- ${failure ?? unchecked}` : `+ ${entry} loads, and has no context.`);
      return !failure && !unchecked && findings.every(({ problems }) => !problems.length);
    });
    return verdicts.every(Boolean);
  });
}

/** The bundle's own files and the application's are listed one by one, and the packages in one line. */
function list({ files, copies }: Bundle, outdir: string): void {
  const sizes = new Map(Array.from(files, ([path, contents]) => [path, contents.length]));
  for (const [place, source] of copies.files) {
    const name = place.startsWith('node_modules/') ? 'node_modules' : place;
    if (source) sizes.set(name, (sizes.get(name) ?? 0) + statSync(source).size);
  }
  for (const [path, size] of sizes) {
    if (path.endsWith('.map')) continue;
    print(
      `${(size / 1000).toFixed(1).padStart(8)} kB  ${relative('', join(outdir, path))}${files.has(path) ? '' : ' (copied)'}`,
    );
  }
}
