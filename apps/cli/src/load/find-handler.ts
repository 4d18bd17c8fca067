import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { UsageError } from '../terminal.js';

/** Those that Lambda tries, in its order, and then those of source files. */
const EXTENSIONS = ['', '.js', '.mjs', '.cjs', '.ts', '.mts', '.cts', '.tsx'];

export interface HandlerName {
  readonly file: string;
  /** The export, which may go on into an object, as in `api.handler`. */
  readonly name?: string;
}

/** Reads `file`, `file#export`, or Lambda's own `folder/file.export`. */
export function parseTarget(target: string): HandlerName {
  const [file, name] = target.split('#') as [string, string?];
  if (name || /\.[cm]?[jt]sx?$/.test(file) || isFile(file)) return { file, name };

  // Lambda splits at the first dot. A later one also works here, for a file with a dot in its name.
  const start = target.length - basename(target).length;
  for (const [at, { index }] of [...basename(target).matchAll(/\./g)].entries()) {
    const stem = target.slice(0, start + index);
    const found = EXTENSIONS.map((extension) => stem + extension).find(isFile);
    if (!found) continue;
    if (/js$/.test(found) && at > 0)
      console.error(`Lambda would not find ${found}: it takes the first dot for the end of the file's name.`);
    if (/js$/.test(found) && existsSync(stem) && !isFile(stem))
      console.error(`Lambda would try the folder ${stem} before ${found}, and fail.`);
    return { file: found, name: target.slice(start + index + 1) };
  }
  throw new UsageError(`${target} names no module or handler. Write it as dist/file.export, or as src/file.ts#export.`);
}

/** Looks for an export as Lambda does: among the module's own, and then in its default. */
export function exportNamed(exports: Record<string, unknown>, name: string): unknown {
  const within = (start: unknown): unknown =>
    name
      .split('.')
      .reduce((holder, key) => (holder && typeof holder === 'object' ? Reflect.get(holder, key) : undefined), start);
  return within(exports) || within(exports.default);
}

/** Each function that a module exports, also one inside an exported object, by the name that Lambda would take. */
export function functionsIn(exports: object, depth = 0): [name: string, value: object][] {
  return Object.entries(Object.getOwnPropertyDescriptors(exports)).flatMap(([key, { value, get }]) => {
    // Compiled CommonJS exports through getters. Those of other objects may do anything.
    const found: unknown = get && '__esModule' in exports ? Reflect.get(exports, key) : value;
    if (typeof found === 'function') return [[key, found]];
    if (depth > 1 || typeof found !== 'object' || !found || key === 'module.exports') return [];
    return functionsIn(found, depth + 1).map(([name, inner]): [string, object] => [
      key === 'default' ? name : `${key}.${name}`,
      inner,
    ]);
  });
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}
