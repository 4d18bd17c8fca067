import { existsSync } from 'node:fs';
import { register } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { UsageError } from '../terminal.js';

/**
 * Makes TypeScript an ES module whatever its package says, as a bundler does. Loaded as CommonJS, it would get a
 * second copy of beanboot, whose types the starters would not know.
 */
const AS_MODULE = String.raw`export async function resolve(specifier, context, next) {
  const found = await next(specifier, context);
  return /^file:.*\.tsx?(\?|$)/.test(found.url) ? { ...found, format: 'module' } : found;
}`;

let typeScript: Promise<void> | undefined;

async function allowTypeScript(): Promise<void> {
  (await import('tsx/esm/api')).register();
  register(`data:text/javascript,${encodeURIComponent(AS_MODULE)}`);
}

/** Gets ready to import a file, so that the import itself can be timed. */
export async function loaderFor(file: string): Promise<() => Promise<Record<string, unknown>>> {
  if (!existsSync(file)) throw new UsageError(`${file} does not exist.`);
  if (/\.[cm]?tsx?$/.test(file)) await (typeScript ??= allowTypeScript());
  return () => import(pathToFileURL(resolve(file)).href);
}
