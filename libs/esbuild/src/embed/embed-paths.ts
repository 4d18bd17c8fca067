import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { NodePath } from '@babel/traverse';
import { entriesOf, formatOf, listModules, modulesOf, nameOf, readFile, type ScanOptions } from '#boot';
import { literal, type Session } from '../session.js';
import type { Call } from '../syntax/calls.js';
import { constantOf, type Constant } from '../syntax/constants.js';
import type { ParsedModule } from '../syntax/parsed-module.js';
import { declarationOf, keyOf } from '../syntax/references.js';
import { namedRoot } from './disk-module.js';
import { excludedByOptions } from './exclusions.js';
import { fileVariantsOf } from './file-variants.js';

export interface Watched {
  readonly watchFiles: string[];
  readonly watchDirs: string[];
}

const TAKE_PATHS = ['scan', 'definitionsFrom', 'configFile'];
const TAKE_ROOTS = ['configFiles', 'createApplication', 'createContext'];
export const EMBEDDED_CALLS: readonly string[] = [...TAKE_PATHS, ...TAKE_ROOTS];

/** Replaces each path that a module gives to beanboot with what is found there. */
export async function embedPaths(session: Session, module: ParsedModule, calls: readonly Call[]): Promise<Watched> {
  const watched: Watched = { watchFiles: [], watchDirs: [] };
  const contextRoots = new Set<string>();
  const readsFiles = calls.some(({ name }) => name === 'configFiles' || TAKE_PATHS.includes(name));

  for (const { name, path } of calls.filter((call) => TAKE_ROOTS.includes(call.name))) {
    if (name === 'createApplication')
      session.exclusions.byCall.push(excludedByOptions(path.get('arguments')[0], module.path));
    const root =
      (readsFiles || name === 'createApplication') && embedRoot(session, module, name, path.get('arguments')[0]);
    if (root && name !== 'configFiles') contextRoots.add(root);
  }
  // A path starts from its context's root, which can be told only where the same module makes the context.
  const [root = session.root] = contextRoots.size === 1 ? contextRoots : [];
  for (const call of calls.filter(({ name }) => TAKE_PATHS.includes(name))) {
    await embedPath({ session, module, root, watched }, call);
  }
  return watched;
}

/** A path that is known at build time, and how to put something else in its place. */
function pathIn(
  { root }: Session,
  module: ParsedModule,
  argument: NodePath | undefined,
): { readonly path: string; replace(text: string): void } | undefined {
  const leftovers: NodePath[] = [];
  const options = { file: module.path, workingDir: root, onSoleUse: (value: NodePath) => leftovers.push(value) };
  const value = argument && constantOf(argument, options);
  if (typeof value !== 'string' && !(value instanceof URL)) return;
  return {
    path: String(value).startsWith('file:/') ? fileURLToPath(value) : String(value),
    replace(text) {
      if (argument) module.replace(argument, text);
      // Left alone, they would look like paths of files to copy beside the bundle.
      for (const leftover of leftovers) module.replace(leftover, 'undefined');
    },
  };
}

function embedRoot(session: Session, module: ParsedModule, name: string, options?: NodePath): string | undefined {
  const object = options && ((declarationOf(options)?.get('init') as NodePath | undefined) ?? options);
  const property = object?.isObjectExpression()
    ? object
        .get('properties')
        .findLast((it) => it.isObjectProperty() && keyOf(it.node.key, it.node.computed) === 'root')
    : undefined;
  const given = pathIn(session, module, property?.get('value') as NodePath | undefined);
  // A literal absolute path, such as /opt/config, is one of the machine that runs the bundle.
  if (
    !given ||
    (isAbsolute(given.path) &&
      (property?.get('value') as NodePath | undefined)?.isStringLiteral() &&
      !existsSync(given.path))
  )
    return;

  const root = [session.root, session.workingDir].map((base) => resolve(base, given.path)).find((it) => existsSync(it));
  if (!root) return;
  const specifier = namedRoot.specifierFor({
    name: nameOf(root, session.root),
    discovers: name === 'createApplication',
  });
  given.replace(module.addImport(specifier, 'root'));
  return root;
}

interface Embedding {
  readonly session: Session;
  readonly module: ParsedModule;
  readonly root: string;
  readonly watched: Watched;
}

async function embedPath({ session, module, root, watched }: Embedding, call: Call): Promise<void> {
  const [first, second] = call.path.get('arguments');
  const given = pathIn(session, module, first);
  const hasGlobs = call.name === 'scan' && second;
  const globs: Constant | undefined = hasGlobs ? constantOf(second, { file: module.path, workingDir: root }) : {};
  if (!given || !globs) {
    // The bundle itself speaks up if such a call finds nothing.
    if (!call.isDirect) return;
    throw new Error(
      `${nameOf(module.path, session.root)}:${module.lineOf(call.path.node)} calls ${call.name}() with arguments that are not known at build time. ` +
        "Write them in the call, with the path as 'literal' or new URL('./literal', import.meta.url).",
    );
  }

  const path = resolve(root, given.path);
  const replace = (data: object, modules?: (readonly [key: string, specifier: string])[]): void => {
    const loaders = modules?.map(([key, specifier]) => `[${literal(key)}, () => import(${literal(specifier)})]`);
    given.replace(`{ ...${literal(data)}${loaders ? `, modules: [${loaders.join(', ')}]` : ''} }`);
  };

  if (call.name === 'scan') {
    const names = listModules(path, globs as ScanOptions);
    watched.watchDirs.push(...new Set([path, ...names.map((name) => dirname(join(path, name)))]));
    return replace(
      { embedded: nameOf(path, root) },
      names.map((name) => [name, join(path, name)]),
    );
  }
  // It is never embedded, so it is looked for from the root at run time.
  if (formatOf(path) === 'env') return given.replace(literal(nameOf(path, root)));

  const from = isAbsolute(given.path) ? undefined : nameOf(root, session.root);
  if (call.name === 'configFile' && given.path.includes('${')) {
    const embedded = from === undefined ? nameOf(path, root) : given.path;
    const variants = await fileVariantsOf(embedded, root);
    watched.watchFiles.push(...Object.keys(variants).map((name) => resolve(root, name)));
    return replace({ embedded, variants, from });
  }

  const file = await readFile(path, root);
  watched.watchFiles.push(path);
  if (call.name === 'configFile') return replace({ ...file, from });
  const specifiers = [...modulesOf(entriesOf(file)).keys()];
  replace(file, await Promise.all(specifiers.map(async (it) => [it, await locate(session, it, path)] as const)));
}

/** What the module that calls `definitionsFrom` has to import to get what the file `from` names. */
async function locate({ build }: Session, specifier: string, from: string): Promise<string> {
  if (specifier.startsWith('.') || isAbsolute(specifier)) return resolve(dirname(from), specifier);
  const { path, namespace, external } = await build.resolve(specifier, {
    kind: 'dynamic-import',
    resolveDir: dirname(from),
  });
  return namespace === 'file' && !external ? path : specifier;
}
