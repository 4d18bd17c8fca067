import { build, type BuildOptions, type Message, type Metafile, type OutputFile, type Plugin } from 'esbuild';
import { tsconfigFor } from '#boot';
import type { Copies } from './files/plan-copies.js';
import { withoutDeadImports } from './imports/dead-imports.js';
import type { BeanbootOptions } from './options.js';
import { collectingPlugin } from './plugin.js';
import type { EarlierPass } from './session.js';

export interface BundleOptions extends BeanbootOptions {
  readonly entries: readonly string[];
  /** Where it is meant to go. Nothing is written until `writeBundle`. */
  readonly outdir: string;
  readonly format: 'esm' | 'cjs';
  readonly external?: readonly string[];
  readonly split: boolean;
  readonly minify: boolean;
  readonly sourcemap?: boolean;
  /** Whether to give each entry as scripts too, for a code cache or an analysis. */
  readonly withScripts?: boolean;
}

export interface Pass {
  readonly outputFiles: OutputFile[];
  readonly metafile: Metafile;
  readonly warnings: Message[];
  readonly copies: Copies;
  /** The auto-configurations that the code of every context excludes. */
  readonly excluded: readonly string[];
}

/** Builds, and builds again where that shows how to do better. A failure has esbuild's `errors`. */
export async function buildInPasses(options: BundleOptions, format = options.format): Promise<Pass> {
  const kept: string[] = [];
  let excluded: readonly string[] = [];
  let pass = await buildOnce(options, { format });
  for (;;) {
    const more = pass.copies.loadedTwice.map(({ folder }) => folder).filter((folder) => !kept.includes(folder));
    if (!more.length && pass.excluded.length <= excluded.length) break;
    kept.push(...more);
    excluded = pass.excluded;
    pass = await buildOnce(options, { format, kept, excluded });
  }
  const pruning = withoutDeadImports(pass.metafile, options.entries);
  return pruning ? buildOnce(options, { format, kept, excluded }, pruning) : pass;
}

/** Whether esbuild would put "use strict" at the top of an entry's CommonJS bundle, as a tsconfig may have it do. */
export async function isStrictEntry(entry: string): Promise<boolean> {
  const options = { entryPoints: [entry], format: 'cjs', write: false, logLevel: 'silent' } satisfies BuildOptions;
  const { outputFiles } = await build({ ...options, tsconfig: baseTsconfigFor(entry) });
  return /^(#!.*\n)?"use strict"/.test(outputFiles[0]?.text ?? '');
}

async function buildOnce(options: BundleOptions, earlier: EarlierPass, ...plugins: Plugin[]): Promise<Pass> {
  const { entries, outdir, format, external = [], split, minify, sourcemap } = options;
  let found: Pick<Pass, 'copies' | 'excluded'> | undefined;
  const settings = {
    entryPoints: [...entries],
    bundle: true,
    platform: 'node',
    target: 'node20',
    format,
    external: [...external],
    minify,
    sourcemap,
    outdir,
    tsconfig: baseTsconfigFor(entries[0] ?? ''),
    splitting: split && format === 'esm',
    // Lambda goes by the extension, as there is no package.json beside the bundle.
    outExtension: { '.js': format === 'esm' ? '.mjs' : '.cjs' },
    chunkNames: 'chunks/[name]-[hash]',
    plugins: [...plugins, collectingPlugin(options, earlier, (copies, excluded) => (found = { copies, excluded }))],
    logLevel: 'silent',
    write: false,
    metafile: true,
  } satisfies BuildOptions;
  const result = await build(settings);
  if (!found) throw new Error('The build ended without saying what to copy.');
  return { ...result, ...found };
}

/** Left to itself, esbuild takes the nearest tsconfig.json of each file. */
function baseTsconfigFor(entry: string): string | undefined {
  const tsconfig = tsconfigFor(entry);
  return tsconfig?.endsWith('.base.json') ? tsconfig : undefined;
}
