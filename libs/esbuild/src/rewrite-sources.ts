import { readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { OnLoadResult } from 'esbuild';
import { EMBEDDED_CALLS, embedPaths, type Watched } from './embed/embed-paths.js';
import { answerQuestions, MODULE_CONDITIONS } from './embed/installed-module.js';
import type { Assets } from './files/assets.js';
import { mayNeedFiles, relocate } from './files/relocate.js';
import { keepHabits, mayHaveHabits } from './imports/module-habits.js';
import { narrowImports } from './imports/narrow-imports.js';
import { HAS_CLASS, HAS_CONDITIONS, keepClassNames, keepConditionNames } from './names.js';
import { beanbootFolderOf, packageAround } from './packages.js';
import { attempt, type Session } from './session.js';
import { callsOf } from './syntax/calls.js';
import { loaderOf, ParsedModule, parseModule } from './syntax/parsed-module.js';
import { textOf } from './syntax/references.js';

const IMPORTS_BEANBOOT = /["']beanboot["'/]/;
const ASKS_FOR_MODULES = /\bon(Missing)?Module/;
/** Of beanboot's own files, only starters name a package. The others define these functions, and are slow to parse. */
const IS_OWN_STARTER = /\b(onModule\w*\)?|import)\(\s*"[@\w]/;
const GIVES_PATHS =
  /\b(scan|definitionsFrom|configFiles?|createApplication|onResource)\b|\.(ya?ml|json|properties)["'`]/;

/** Rewrites the modules that use beanboot, that need files beside them, or that have names to keep. */
export function rewriteSources(session: Session, assets: Assets): void {
  session.build.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx)$/, namespace: 'file' }, ({ path, with: attributes }) =>
    attributes.type ? undefined : attempt(() => rewrite(session, assets, path)),
  );
}

async function rewrite(session: Session, assets: Assets, path: string): Promise<OnLoadResult | undefined> {
  if (!/^[jt]sx?$/.test(loaderOf(session, path))) return;
  const text = await readFile(path, 'utf8');
  const isOwn = !!beanbootFolderOf(path);
  const importsBeanboot = IMPORTS_BEANBOOT.test(text);
  const usesBeanboot = isOwn
    ? IS_OWN_STARTER.test(text)
    : ASKS_FOR_MODULES.test(text) ||
      (importsBeanboot && text.includes('import(')) ||
      ((importsBeanboot || !packageAround(path)) && GIVES_PATHS.test(text));
  const needsFiles = !isOwn && mayNeedFiles(session, path, text);
  const losesNames = !isOwn && !session.build.initialOptions.keepNames;
  const hasClasses = losesNames && HAS_CLASS.test(text);
  const hasConditions = losesNames && (importsBeanboot || !packageAround(path)) && HAS_CONDITIONS.test(text);
  const hasHabits = !isOwn && mayHaveHabits(session, path, text);
  assets.forget(path);

  if (!usesBeanboot && !needsFiles && !hasConditions && !hasHabits)
    return hasClasses ? withClassNames(session, path, text) : undefined;

  let module = await parseModule(session, path, text);
  if (!module) return;
  const watched = usesBeanboot ? await doDiskWork(session, assets, module, importsBeanboot || isOwn) : undefined;
  const wasEdited = module.isEdited;
  if (needsFiles) {
    // The paths that have just been embedded are no files to copy.
    if (wasEdited) module = new ParsedModule(path, module.edited(), module.sourceMap);
    await relocate(session, assets, module);
  }
  if (hasHabits) keepHabits(session, assets, module);
  if (hasClasses) keepClassNames(module);
  if (hasConditions) keepConditionNames(module);
  return wasEdited || module.isEdited ? { ...resultOf(session, module), ...watched } : undefined;
}

/** Most of what is parsed is libraries' classes, and a build is often done twice. */
const libraryResults = new Map<string, { readonly text: string; readonly result: OnLoadResult | undefined }>();

async function withClassNames(session: Session, path: string, text: string): Promise<OnLoadResult | undefined> {
  const known = libraryResults.get(path);
  if (known?.text === text) return known.result;

  const module = await parseModule(session, path, text);
  if (module) keepClassNames(module);
  const result = module?.isEdited ? resultOf(session, module) : undefined;
  if (packageAround(path) && !module?.sourceMap) libraryResults.set(path, { text, result });
  return result;
}

function resultOf(session: Session, module: ParsedModule): OnLoadResult {
  const { sourceMap, path } = module;
  const mapComment = sourceMap
    ? `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(sourceMap).toString('base64')}`
    : '';
  return {
    contents: module.edited() + mapComment,
    // Only in TypeScript may a module export again what turns out to be a type.
    loader: loaderOf(session, path).startsWith('ts') ? 'ts' : 'js',
    resolveDir: dirname(path),
  };
}

async function doDiskWork(session: Session, assets: Assets, module: ParsedModule, narrows: boolean): Promise<Watched> {
  const calls = await callsOf(session, module, [...EMBEDDED_CALLS, ...MODULE_CONDITIONS, 'onResource']);
  answerQuestions(session, module, calls);
  if (narrows) narrowImports(session, module);

  const resources = calls.flatMap(({ name, path }) => (name === 'onResource' ? path.node.arguments : []));
  assets.of(module.path).resources.push(...resources.flatMap((argument) => textOf(argument) ?? []));
  return embedPaths(session, module, calls);
}
