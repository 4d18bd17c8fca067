import { existsSync, statSync } from 'node:fs';
import { register } from 'node:module';
import { join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findStarters, tsconfigFor } from '#boot';
import { describeError } from '#environment';
import { provideRuntimeGlobal } from '#runtime-global';
import { OWN_FOLDER } from '../own-folder.js';
import { UsageError } from '../terminal.js';

/**
 * Loads TypeScript as a bundler reads it, whatever its package says: as an ES module, which may await at its top
 * level, but which also has the variables of CommonJS.
 */
const HOOKS = String.raw`
const isTypeScript = (url) => /^file:.*\.tsx?(\?|$)/.test(url);
const VARIABLES = {
  __dirname: 'import.meta.dirname',
  __filename: 'import.meta.filename',
  require: 'process.getBuiltinModule("module").createRequire(import.meta.url)',
};

export async function resolve(specifier, context, next) {
  const found = await next(specifier, context);
  return isTypeScript(found.url) ? { ...found, format: 'module' } : found;
}

export async function load(url, context, next) {
  const loaded = await next(url, context);
  if (!isTypeScript(url) || loaded.format !== 'module') return loaded;
  const source = String(loaded.source);
  const lacks = (name) => source.includes(name) && !new RegExp('\\b' + name + '\\s*(=[^=]|[,}][^;]*?}\\s*(=|from))|\\b(as|function|import) ' + name + '\\b').test(source);
  const added = Object.keys(VARIABLES).filter(lacks).map((name) => 'var ' + name + '=' + VARIABLES[name] + ';');
  return { ...loaded, source: source.replace(/^(#!.*\n)?/, (start) => start + added.join('')) };
}`;

const TYPESCRIPT = /\.[cm]?tsx?$/;

/** Gets ready to import a file, so that the import itself can be timed. */
export async function loaderFor(file: string): Promise<() => Promise<Record<string, unknown>>> {
  checkModule(file);
  if (TYPESCRIPT.test(file) || (await hasTypeScriptStarter())) await allowTypeScript(file);
  provideRuntimeGlobal();
  return () => import(pathToFileURL(resolve(file)).href);
}

export function checkModule(file: string): void {
  if (!existsSync(file)) throw new UsageError(`${file} does not exist.`);
  if (statSync(file).isDirectory()) throw new UsageError(`${file} is a folder. Name a module.`);
}

async function hasTypeScriptStarter(): Promise<boolean> {
  // What is wrong with a starter is for the context to say.
  const starters = await findStarters(resolve(process.env.LAMBDA_TASK_ROOT ?? '')).catch(() => undefined);
  return !!starters?.modules.some(({ path }) => TYPESCRIPT.test(path));
}

async function allowTypeScript(file: string): Promise<void> {
  const [esm, commonJs] = await Promise.all([import('tsx/esm/api'), import('tsx/cjs/api')]);
  const tsconfig = process.env.TSX_TSCONFIG_PATH ?? tsconfigFor(file);
  const isUsable = !tsconfig || (await canBeRead(tsconfig));
  esm.register({ tsconfig: isUsable && tsconfig });
  // This looks for the file by itself, and has no way to be told that there is none.
  if (!isUsable) process.env.TSX_TSCONFIG_PATH = join(OWN_FOLDER, 'dist/template/tsconfig.json');
  commonJs.register();
  register(`data:text/javascript,${encodeURIComponent(HOOKS)}`);
}

/** A service that is copied out of its workspace may extend a file that it no longer has. */
async function canBeRead(tsconfig: string): Promise<boolean> {
  const { parseTsconfig } = await import('get-tsconfig');
  try {
    parseTsconfig(tsconfig);
    return true;
  } catch (error) {
    console.warn(`beanboot: ${relative('', tsconfig)} is not used, as it cannot be read: ${describeError(error)}`);
    return false;
  }
}

/** Makes a folder the application's root, as Lambda does. */
export function useRoot(root: string | undefined): void {
  if (root === undefined) return;
  if (!existsSync(root) || !statSync(root).isDirectory()) throw new UsageError(`The root ${root} is no folder.`);
  process.env.LAMBDA_TASK_ROOT = resolve(root);
}
