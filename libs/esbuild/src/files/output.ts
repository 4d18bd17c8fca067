import { createHash } from 'node:crypto';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { BuildResult, OnEndResult, OutputFile } from 'esbuild';
import { nameOf } from '#boot';
import { isInside, manifestIn } from '../packages.js';
import type { Session } from '../session.js';
import { RECORD } from './places.js';
import type { Copies } from './plan-copies.js';
import { outputFolderOf } from './trace.js';

/** Puts the copies where esbuild put the bundle: on the disk, or among the result's files. */
export function deliverCopies(session: Session, copies: Copies, { metafile, outputFiles }: BuildResult): OnEndResult {
  const outdir = outputFolderOf(session);
  const warnings = [
    ...copies.warnings,
    ...copies.loadedTwice.map(
      ({ name }) =>
        `${name} would run twice, inlined and from its copy, each with a state of its own. Name it in the plugin's copy option.`,
    ),
  ];
  if (!outdir) {
    if (copies.files.size) warnings.push('This bundle needs files beside it. Give esbuild an outdir or an outfile.');
    return { warnings: warnings.map((text) => ({ text })) };
  }

  const outputs = Object.keys(metafile?.outputs ?? {}).map((path) => nameOf(resolve(session.workingDir, path), outdir));
  const errors = clashesOf(copies, outputs, session.format);
  const bundle = outputs.filter((path) => !/-[A-Z2-7]{8}\.|\.map$/.test(path));
  if (!errors.length && outputFiles) outputFiles.push(...outputFilesOf(outdir, bundle, copies));
  else if (!errors.length) warnings.push(...writeCopies(outdir, bundle, copies));
  return { errors: errors.map((text) => ({ text })), warnings: warnings.map((text) => ({ text })) };
}

/** The copies that would take the place of the bundle's own files, or change what kind of module those are. */
export function clashesOf({ files }: Copies, outputs: readonly string[], format: Session['format']): string[] {
  const places = [...files.keys()];
  const stems = outputs.map((path) => path.replace(/\.[cm]?js$/, ''));
  // Asked for api.handler, Lambda tries a file or folder named api before api.mjs, and fails.
  const inTheWay = stems.find(
    (stem) => places.some((place) => `${place}/`.startsWith(`${stem}/`)) && !outputs.includes(stem),
  );
  if (inTheWay)
    return [`${inTheWay} has to be copied, but Lambda would take it for the entry of that name. Rename one of them.`];

  const clashes = outputs.filter((path) => files.has(path));
  const manifest = files.get('package.json');
  const copiedFormat = manifest && (manifestIn(dirname(manifest)).type === 'module' ? 'esm' : 'cjs');
  if (copiedFormat && copiedFormat !== format && outputs.some((path) => path.endsWith('.js'))) {
    return [
      `The application's package.json has to be copied, and would make Node misread the bundle. Give that the extension .${format === 'esm' ? 'mjs' : 'cjs'}.`,
    ];
  }
  return clashes.map((path) => `${path} is both a file of the bundle and one that it reads. Rename one of them.`);
}

/** The places that were copied to, for each bundle in a folder. Several builds may share one. */
type CopyRecord = Record<string, string[]>;

function textOf(record: CopyRecord): string {
  return `${JSON.stringify(record, undefined, 2)}\n`;
}

function outputFilesOf(outdir: string, bundle: readonly string[], { files, isLocated }: Copies): OutputFile[] {
  const fileOf = (place: string, contents: Buffer): OutputFile => ({
    path: join(outdir, place),
    contents,
    hash: createHash('sha1').update(contents).digest('base64url').slice(0, 11),
    get text() {
      return contents.toString();
    },
  });
  const copies = Array.from(files, ([place, source]) => fileOf(place, contentsOf(source)));
  if (!files.size && !isLocated) return copies;
  return [...copies, fileOf(RECORD, Buffer.from(textOf({ [bundle.join(' ')]: [...files.keys()] })))];
}

/**
 * Writes the copies for a bundle, and removes those of its last build. A file that no build wrote is never changed or
 * removed, and the result has a warning for each that is in the way.
 */
export function writeCopies(outdir: string, bundle: readonly string[], { files, isLocated }: Copies): string[] {
  const key = bundle.toSorted().join(' ');
  const { [key]: earlier = [], ...others } = recordIn(outdir);
  const shared = new Set(Object.values(others).flat());
  for (const place of earlier) if (!shared.has(place)) remove(join(outdir, place), outdir);

  const written: string[] = [];
  const warnings: string[] = [];
  for (const [place, source] of files) {
    const path = join(outdir, place);
    if (existsSync(path) && !shared.has(place)) {
      if (!readFileSync(path).equals(contentsOf(source)))
        warnings.push(`${nameOf(path, '')} was not replaced, as no build wrote it. Remove it, and build again.`);
      continue;
    }
    mkdirSync(dirname(path), { recursive: true });
    rmSync(path, { force: true });
    if (source) copyFileSync(source, path);
    else writeFileSync(path, '');
    written.push(place);
  }

  const record = files.size || isLocated ? { ...others, [key]: written.sort() } : others;
  if (Object.keys(record).length) writeFileSync(join(outdir, RECORD), textOf(record));
  else rmSync(join(outdir, RECORD), { force: true });
  return warnings;
}

function recordIn(outdir: string): CopyRecord {
  try {
    return JSON.parse(readFileSync(join(outdir, RECORD), 'utf8'));
  } catch {
    return {};
  }
}

function contentsOf(source: string | undefined): Buffer {
  return source ? readFileSync(source) : Buffer.alloc(0);
}

/** Removes a file, and the folders that it leaves empty. */
function remove(path: string, outdir: string): void {
  if (!isInside(path, outdir) || !existsSync(path)) return;
  rmSync(path);
  for (let folder = dirname(path); folder !== outdir && !readdirSync(folder).length; folder = dirname(folder))
    rmdirSync(folder);
}
