import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { build, type BuildOptions, type Message, type Metafile, type OutputFile, type Plugin } from 'esbuild';
import { nameOf, tsconfigFor } from '#boot';
import { clashesOf, writeCopies } from './files/output.js';
import type { Copies } from './files/plan-copies.js';
import { withoutDeadImports } from './imports/dead-imports.js';
import { withoutUnusedBanner } from './imports/require-banner.js';
import type { BeanbootOptions } from './options.js';
import { collectingPlugin } from './plugin.js';
import { isExternal } from './session.js';

export interface BundleOptions extends BeanbootOptions {
  readonly entries: readonly string[];
  /** Where it is meant to go. Nothing is written until `writeBundle`. */
  readonly outdir: string;
  readonly format: 'esm' | 'cjs';
  readonly external?: readonly string[];
  readonly split: boolean;
  readonly minify: boolean;
  readonly sourcemap?: boolean;
}

/** A finished build, in memory. Paths start from its output folder. */
export interface Bundle {
  readonly files: ReadonlyMap<string, Uint8Array>;
  /** The file that each entry became. */
  readonly entries: readonly string[];
  readonly copies: Copies;
  /** What it imports but expects to find where it runs. */
  readonly externals: readonly string[];
  /** If it has native addons, the architecture that they are meant for. */
  readonly addonsFor?: BeanbootOptions['architecture'];
  readonly warnings: readonly Partial<Message>[];
}

interface Pass {
  readonly outputFiles: OutputFile[];
  readonly metafile: Metafile;
  readonly warnings: Message[];
  readonly copies: Copies;
}

/** Bundles for Lambda. It builds again where a first build shows how to do better. A failure has esbuild's `errors`. */
export async function bundle(options: BundleOptions): Promise<Bundle> {
  const outdir = resolve(options.outdir);
  const kept: string[] = [];
  let pass = await buildOnce(options, kept);
  for (;;) {
    const more = pass.copies.loadedTwice.map(({ folder }) => folder).filter((folder) => !kept.includes(folder));
    if (!more.length) break;
    kept.push(...more);
    pass = await buildOnce(options, kept);
  }
  const pruning = withoutDeadImports(pass.metafile, options.entries);
  const { outputFiles, metafile, copies, warnings } = pruning ? await buildOnce(options, kept, pruning) : pass;

  const files = new Map(outputFiles.map((file) => [nameOf(file.path, outdir), withoutUnusedBanner(file)]));
  const [clash] = clashesOf(copies, [...files.keys()], options.format);
  if (clash) throw new Error(clash);
  return {
    files,
    entries: Object.entries(metafile.outputs)
      .map(([path, { entryPoint }]) => (entryPoint ? nameOf(resolve(path), outdir) : ''))
      .filter((path) => /\.[cm]js$/.test(path) && !isChunk(path)),
    copies,
    externals: Object.values(metafile.outputs).flatMap(({ imports }) =>
      imports.flatMap((it) => (it.external && isExternal(it.path, options.external) ? it.path : [])),
    ),
    addonsFor: [...copies.files.keys()].some((place) => place.endsWith('.node'))
      ? (options.architecture ?? 'x86_64')
      : undefined,
    warnings: [...warnings, ...copies.warnings.map((text) => ({ text }))],
  };
}

async function buildOnce(options: BundleOptions, kept: readonly string[], ...plugins: Plugin[]): Promise<Pass> {
  const { entries, outdir, format, external = [], split, minify, sourcemap } = options;
  let copies: Copies | undefined;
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
    plugins: [...plugins, collectingPlugin(options, kept, (found) => (copies = found))],
    logLevel: 'silent',
    write: false,
    metafile: true,
  } satisfies BuildOptions;
  const result = await build(settings);
  if (!copies) throw new Error('The build ended without saying what to copy.');
  return { ...result, copies };
}

/** Left to itself, esbuild takes the nearest tsconfig.json of each file. */
function baseTsconfigFor(entry: string): string | undefined {
  const tsconfig = tsconfigFor(entry);
  return tsconfig?.endsWith('.base.json') ? tsconfig : undefined;
}

function isChunk(path: string): boolean {
  return /^chunks\/.*-[A-Z2-7]{8}\.mjs(\.map)?$/.test(path);
}

/** Writes a bundle into a folder in place of its last build, and gives warnings. Other files there are left alone. */
export function writeBundle({ files, entries, copies }: Bundle, outdir: string): string[] {
  // The chunks of an earlier build have other hashes, and would be deployed along.
  const chunks = join(outdir, 'chunks');
  for (const name of existsSync(chunks) ? readdirSync(chunks) : [])
    if (isChunk(`chunks/${name}`)) rmSync(join(chunks, name));

  for (const [path, contents] of files) {
    mkdirSync(dirname(join(outdir, path)), { recursive: true });
    writeFileSync(join(outdir, path), contents);
  }
  return writeCopies(resolve(outdir), entries, copies);
}
