import { lstatSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { newProject } from '../init/new-project.js';
import { print, UsageError } from '../terminal.js';

/** A new repository often has these, and the project works without its own. */
const DISPENSABLE = ['README.md', '.gitignore'];

/** Writes all of a project, or none of it. */
export async function init(folder: string): Promise<void> {
  if (!folder.trim()) throw new UsageError('Name a folder, or give . for this one.');
  const files = await newProject(basename(resolve(folder)));
  const inTheWay = new Set(Array.from(files.keys(), (path) => obstacleTo(join(folder, path))));
  const clashes = [...inTheWay].filter((path) => path && !DISPENSABLE.some((it) => join(folder, it) === path));
  if (clashes.length)
    throw new Error(
      `Nothing was written, as init overwrites no file. Choose another folder, or move ${clashes.join(', ')}.`,
    );

  const kept = DISPENSABLE.filter((path) => inTheWay.has(join(folder, path)));
  for (const path of kept) files.delete(path);
  writeAll(folder, files);

  print(`Wrote a service into ${folder}.${kept.length ? ` Your own ${kept.join(' and ')} stayed.` : ''}`);
  if (kept.includes('.gitignore')) print('See that git ignores .env, node_modules, dist and cdk.out.');
  print('Next:\n');
  const steps = [...(resolve(folder) === resolve() ? [] : [`cd ${quoted(folder)}`]), 'npm install', 'npm run dev'];
  for (const step of steps) print(`  ${step}`);
}

/** The path itself if something is there, or else whatever is no folder on the way to it. */
function obstacleTo(path: string): string | undefined {
  const onTheWay = dirname(path) === path ? undefined : nonFolderAmong(dirname(path));
  return onTheWay ?? (lstatSync(path, { throwIfNoEntry: false }) && path);
}

function nonFolderAmong(folder: string): string | undefined {
  const above = dirname(folder) === folder ? undefined : nonFolderAmong(dirname(folder));
  if (above || !lstatSync(folder, { throwIfNoEntry: false })) return above;
  return statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? undefined : folder;
}

function writeAll(folder: string, files: ReadonlyMap<string, string | Buffer>): void {
  const made: string[] = [];
  try {
    for (const [name, contents] of files) {
      const path = join(folder, name);
      const newFolder = mkdirSync(dirname(path), { recursive: true });
      if (newFolder) made.push(newFolder);
      writeFileSync(path, contents, { flag: 'wx' });
      made.push(path);
    }
  } catch (cause) {
    for (const path of made) rmSync(path, { recursive: true, force: true });
    throw new Error(`Nothing was written. Choose a folder that you can write to`, { cause });
  }
}

function quoted(path: string): string {
  const plain = path.startsWith('-') ? `./${path}` : path;
  return /^[\w./-]+$/.test(plain) ? plain : `'${plain.replaceAll("'", String.raw`'\''`)}'`;
}
