import { readdirSync } from 'node:fs';
import { join, parse, resolve } from 'node:path';
import { formatOf, nameOf, type Document } from '#boot';
import { disk } from '#disk';
import { environmentOf } from './fixed.js';

const PLACEHOLDER = /\$\{[^}]*\}+/g;

/** Stands in for a placeholder that only the run time can fill. */
export const UNKNOWN = '\uE000';

export function withUnknowns(text: string): string {
  return text.replace(PLACEHOLDER, UNKNOWN);
}

/** The source of a regular expression for a name, in which what is unknown may be anything. */
export function patternOf(name: string): string {
  return name.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replaceAll(UNKNOWN, '.*');
}

/** The files that a path may come to: with its defaults, or with each placeholder standing for a part of one name. */
export async function fileVariantsOf(path: string, root: string): Promise<Record<string, readonly Document[]>> {
  const withDefaults = environmentOf([]).read({ key: '', value: path, origin: '' }, true).value;
  // Without an extension, it would match every file.
  const readings = [withDefaults, path].map(withUnknowns).filter((text) => formatOf(text));

  const variants: Record<string, readonly Document[]> = {};
  for (const name of readings.flatMap((text) => matchesOf(resolve(root, text))).map((it) => nameOf(it, root))) {
    const format = formatOf(name);
    const documents = format && format !== 'env' && (await disk.read(root, name, format));
    if (documents) variants[name] = documents;
  }
  return variants;
}

function matchesOf(path: string): string[] {
  const { dir, base } = parse(path);
  if (!path.includes(UNKNOWN)) return [path];
  const pattern = new RegExp(`^(?!\\.|node_modules$)${patternOf(base)}$`);
  return matchesOf(dir).flatMap((folder) => {
    if (!base.includes(UNKNOWN)) return [join(folder, base)];
    const names = disk.folders(folder, '.') ? readdirSync(folder) : [];
    return names.filter((name) => pattern.test(name)).map((name) => join(folder, name));
  });
}
