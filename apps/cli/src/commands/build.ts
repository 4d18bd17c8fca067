import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { build as bundle, type BuildOptions } from 'esbuild';
import { beanboot } from 'beanboot/esbuild';
import { withoutDeadImports } from '../bundle/dead-imports.js';
import { profilesOf, type PlanOptions } from '../load/load-context.js';
import { print, UsageError } from '../terminal.js';

interface Options extends PlanOptions {
  readonly outdir: string;
  readonly root: string;
  readonly format: 'esm' | 'cjs';
  readonly external?: string[];
  readonly file?: string[];
  readonly module?: string[];
  readonly split: boolean;
  readonly minify: boolean;
  readonly sourcemap?: boolean;
}

export async function build(entries: string[], options: Options): Promise<void> {
  const { outdir, root, format, external, minify, sourcemap, profile } = options;
  const absent = entries.find((entry) => !existsSync(entry));
  if (absent) throw new UsageError(`${absent} does not exist.`);
  const plugin = beanboot({
    root,
    properties: options.set,
    profiles: profile && profilesOf(profile),
    files: options.file,
    modules: options.module,
  });
  const settings = {
    entryPoints: entries,
    bundle: true,
    platform: 'node',
    target: 'node20',
    format,
    external,
    minify,
    sourcemap,
    outdir,
    splitting: options.split && format === 'esm',
    // Lambda goes by the extension, as there is no package.json beside the bundle.
    outExtension: { '.js': format === 'esm' ? '.mjs' : '.cjs' },
    chunkNames: 'chunks/[name]-[hash]',
    plugins: [plugin],
    write: false,
    metafile: true,
  } satisfies BuildOptions;
  const first = await bundle(settings).catch(() => {
    // esbuild has printed its errors.
    throw new Error('The build failed, and nothing was written.');
  });
  const pruning = withoutDeadImports(first.metafile, entries);
  const { outputFiles } = pruning
    ? await bundle({ ...settings, plugins: [pruning, plugin], logLevel: 'error' })
    : first;

  removeChunks(join(outdir, 'chunks'));
  for (const { path, contents } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, contents);
    if (!path.endsWith('.map')) print(`${(contents.length / 1000).toFixed(1).padStart(8)} kB  ${relative('', path)}`);
  }
}

/** The chunks of an earlier build have other hashes, and would be deployed along. */
function removeChunks(folder: string): void {
  if (!existsSync(folder)) return;
  for (const name of readdirSync(folder)) if (/-[A-Z2-7]{8}\.mjs(\.map)?$/.test(name)) rmSync(join(folder, name));
}
