import type { Stats } from 'node:fs';
import { join } from 'node:path';
import { BeanbootError, describeError, invalidSource } from '#environment';
import { decode } from '../formats/decode.js';
import { MAX_FILE_BYTES, type SourceText } from '../formats/document.js';

/** An import of it would also load its streams and promises. */
const fs = (): typeof import('node:fs') => process.getBuiltinModule('fs');

export function statOf(path: string): Stats | undefined {
  try {
    return fs().statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOTDIR') throw error;
  }
}

/** The text of a file, or `undefined` if there is none. A folder of that name, such as a Python `.env`, is none. */
export function readText(path: string, name: string): SourceText | undefined {
  try {
    const stats = statOf(path);
    if (!stats?.isFile()) return;
    if (stats.size <= MAX_FILE_BYTES) return decode(name, fs().readFileSync(path));
  } catch (cause) {
    if (cause instanceof BeanbootError) throw cause;
    throw invalidSource(`${name} cannot be read: ${describeError(cause)}`, { cause });
  }
  throw new BeanbootError('LIMIT_EXCEEDED', `${name} is larger than 4 MB. Split it, or keep the data elsewhere.`);
}

export function foldersIn(path: string): string[] | undefined {
  if (!statOf(path)?.isDirectory()) return;
  // Kubernetes mounts a volume's files a second time, in folders that start with two dots.
  return fs()
    .readdirSync(path)
    .filter((name) => !name.startsWith('..') && statOf(join(path, name))?.isDirectory())
    .sort();
}
