import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Message, Metafile } from 'esbuild';
import { nameOf } from '#boot';
import { clashesOf, writeCopies } from './files/output.js';
import type { Copies } from './files/plan-copies.js';
import { withoutUnusedBanner } from './imports/require-banner.js';
import type { BeanbootOptions } from './options.js';
import { cacheFileOf, ordinaryOf } from './pack/code-cache.js';
import { hasToWait } from './pack/loader.js';
import { oneFileOf } from './pack/one-file.js';
import { loadedAtOnce, scriptsOf, type Scripts } from './pack/scripts.js';
import { showingExports } from './pack/show-exports.js';
import { buildInPasses, isStrictEntry, type BundleOptions, type Pass } from './passes.js';
import { isExternal } from './session.js';

export {
  KEEPS_FILE_NAMES,
  nodeOf,
  ON_SCRIPT,
  ordinaryOf,
  PROBE,
  withCodeCache,
  type CodeCache,
} from './pack/code-cache.js';
export type { Scripts } from './pack/scripts.js';
export type { BundleOptions } from './passes.js';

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
  /** If they were asked for, the scripts of each entry that can have them. */
  readonly scripts: ReadonlyMap<string, Scripts>;
  /** For each of those scripts, the bytes that each source file has in it. */
  readonly inputs: ReadonlyMap<string, Metafile['outputs'][string]['inputs']>;
  readonly warnings: readonly Partial<Message>[];
}

/** With less code than this in chunks that load on demand, esbuild's own single file is as fast, and plainer. */
const WORTH_PACKING_BYTES = 100_000;

/** Bundles for Lambda. A failure has esbuild's `errors`. */
export async function bundle(options: BundleOptions): Promise<Bundle> {
  const outdir = resolve(options.outdir);
  const isOneFile = !options.split || options.format === 'cjs';
  const mayPack = isOneFile && options.minify && !options.sourcemap;

  // What only CommonJS allows fails here, and is no fault.
  const inChunks = isOneFile
    ? await (mayPack || options.withScripts ? buildInChunks(options).catch(() => undefined) : undefined)
    : await buildInChunks(options);
  const scripts =
    inChunks && (mayPack || options.withScripts) ? await scriptsIn(inChunks, options) : new Map<string, Scripts>();
  const isPacked = mayPack && scripts.size === options.entries.length && [...scripts.values()].some(isWorthPacking);
  const pass = inChunks && (isPacked || !isOneFile) ? inChunks : await buildInPasses(options);

  const { metafile, copies, warnings } = pass;
  const files = isPacked
    ? new Map(Array.from(scripts, ([entry, it]) => [entry, Buffer.from(oneFileOf(it))]))
    : filesOf(pass, outdir);
  const [clash] = clashesOf(copies, [...files.keys()], options.format);
  if (clash) throw new Error(clash);
  return {
    files,
    entries: isPacked ? [...scripts.keys()] : entriesOf(pass, outdir),
    copies,
    scripts,
    inputs: new Map(
      Object.entries(inChunks?.metafile.outputs ?? {}).map(([path, { inputs }]) => [
        nameOf(resolve(path), outdir),
        inputs,
      ]),
    ),
    externals: Object.values(metafile.outputs).flatMap(({ imports }) =>
      imports.flatMap((it) => (it.external && isExternal(it.path, options.external) ? it.path : [])),
    ),
    addonsFor: [...copies.files.keys()].some((place) => place.endsWith('.node'))
      ? (options.architecture ?? 'x86_64')
      : undefined,
    warnings: [...warnings.map(withoutOwnCode), ...copies.warnings.map((text) => ({ text }))],
  };
}

/** esbuild places a warning about settings at the line of beanboot's that loads them, which tells a user nothing. */
function withoutOwnCode(message: Partial<Message>): Partial<Message> {
  return message.location?.lineText.includes('#disk') ? { ...message, location: null } : message;
}

function buildInChunks(options: BundleOptions): Promise<Pass> {
  return buildInPasses({ ...options, format: 'esm', split: true }, options.format);
}

function entriesOf({ metafile }: Pass, outdir: string): string[] {
  return Object.entries(metafile.outputs)
    .map(([path, { entryPoint }]) => (entryPoint ? nameOf(resolve(path), outdir) : ''))
    .filter((path) => /\.[cm]js$/.test(path) && !isChunk(path));
}

function filesOf(pass: Pass, outdir: string): Map<string, Uint8Array> {
  const entries = entriesOf(pass, outdir);
  return new Map(
    pass.outputFiles.map((file) => {
      const path = nameOf(file.path, outdir);
      const hasHandlers =
        entries.includes(path) && Object.keys(pass.metafile.inputs).some((it) => /dist\/lambda\.js$/.test(it));
      return [path, withoutUnusedBanner(file, hasHandlers ? showingExports(path, file.text) : '')];
    }),
  );
}

/** The scripts of each entry, by the name of its file in the format that was asked for. */
async function scriptsIn(pass: Pass, { format, outdir }: BundleOptions): Promise<Map<string, Scripts>> {
  const files = new Map(
    pass.outputFiles.map((file) => [nameOf(file.path, resolve(outdir)), withoutUnusedBanner(file)]),
  );
  const all = new Map<string, Scripts>();
  for (const [path, { entryPoint = '' }] of Object.entries(pass.metafile.outputs)) {
    const entry = nameOf(resolve(path), resolve(outdir));
    // The names that a CommonJS source exports are known only once it has run.
    if (
      !entriesOf(pass, resolve(outdir)).includes(entry) ||
      (format === 'cjs' && pass.metafile.inputs[entryPoint]?.format === 'cjs')
    )
      continue;
    const isStrict = format === 'esm' || (await isStrictEntry(entryPoint).catch(() => true));
    const scripts = await scriptsOf(entry, files, { format, isStrict });
    if (scripts && !(format === 'cjs' && hasToWait(scripts)))
      all.set(format === 'cjs' ? entry.replace(/mjs$/, 'cjs') : entry, scripts);
  }
  return all;
}

function isWorthPacking(scripts: Scripts): boolean {
  const atOnce = loadedAtOnce(scripts);
  const onDemand = [...scripts.chunks.values()].filter((it) => !atOnce.includes(it));
  return onDemand.reduce((sum, { code }) => sum + code.length, 0) > WORTH_PACKING_BYTES;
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
  for (const path of entries.flatMap((entry) => [cacheFileOf(entry), ordinaryOf(entry)]))
    rmSync(join(outdir, path), { force: true });

  for (const [path, contents] of files) {
    mkdirSync(dirname(join(outdir, path)), { recursive: true });
    writeFileSync(join(outdir, path), contents);
  }
  return writeCopies(resolve(outdir), entries, copies);
}
