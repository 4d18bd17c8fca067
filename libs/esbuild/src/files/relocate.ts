import { existsSync, statSync } from 'node:fs';
import { dirname, posix, resolve } from 'node:path';
import type { NodePath } from '@babel/traverse';
import type { Node } from '@babel/types';
import { foldersUpFrom, nameOf } from '#boot';
import { packageOf } from '#conditions';
import {
  installedFrom,
  isInside,
  manifestIn,
  namesIn,
  packageAround,
  type Installed,
  type PackageJson,
} from '../packages.js';
import type { Session } from '../session.js';
import type { ParsedModule } from '../syntax/parsed-module.js';
import { keyOf, textOf } from '../syntax/references.js';
import { impliedFiles, includedBy, mayImplyFiles } from './implied-files.js';
import { filesUnder, isDotenv } from './layout.js';
import { location } from './location.js';
import type { ModuleAssets, NeededPackage, Assets } from './assets.js';
import { openedPaths } from './opened-paths.js';
import { placeInPackage, placeOfPackage, placesFor } from './places.js';
import { CODE, outputFolderOf, trace, type Trace } from './trace.js';
import { usesOf, type Uses } from './uses.js';

const LOCATION = /__dirname|__filename|import\.meta|createRequire/;
const COMPUTED_LOAD =
  /\b(require|import)\s*\((?!\s*(["'])[^"']*\2\s*\))|\brequire\s*(\.\s*(resolve|call|apply|bind)|[;,):}]|$)/m;
const REACHES_DISK = /["'](node:)?(fs|fs\/promises|worker_threads|child_process)["']|process\.cwd|\btarget\b/;

/** A quick look, which errs towards yes. */
export function mayNeedFiles({ root }: Session, path: string, text: string): boolean {
  if (LOCATION.test(text) || COMPUTED_LOAD.test(text)) return true;
  if (packageAround(path)) return false;
  if (mayImplyFiles(text, root)) return true;
  const quoted = Array.from(text.matchAll(/(?<!\b(?:from|import)\s*\(?|require\()(["'`])([@\w][\w./@-]*)\1/g), (it) =>
    packageOf(it[2] ?? ''),
  );
  return REACHES_DISK.test(text) || declaredFor(path, root, false).some((name) => quoted.includes(name));
}

/** Finds what a module needs beside the bundle, and has the module look for it there. */
export async function relocate(session: Session, assets: Assets, module: ParsedModule): Promise<void> {
  const uses = usesOf(module);
  const owner = packageAround(module.path);
  const own = assets.of(module.path);
  const transports = owner ? [] : transportFilesIn(module, uses);
  if (owner && !uses.locations.length && !uses.computedImports.length) return;

  const loads = !!uses.loadsComputed || uses.makesRequire;
  const named = loads ? filesNamedIn(module, uses) : [];
  const opened = owner ? [] : filesOpenedBy(module, uses, session.root);
  const found = await trace(session, module, uses.bundled, [
    ...named,
    ...opened,
    ...transports.map(({ file }) => file),
  ]);
  found.modules.push(...named);
  own.loadsByName = loads && !!owner;
  if (owner) noteLibrary({ session, module, uses, found, own }, owner);
  else noteApplication({ session, module, uses, found, own });

  const { define = {} } = session.build.initialOptions;
  const isDefined = (path: NodePath): boolean => String(path.isMetaProperty() ? path.parentPath : path) in define;
  // A module that stays where the bundle is needs only what the bundle's format lacks.
  const isLacking = (member: string): boolean => (session.format === 'esm' ? /name$/.test(member) : member === '');
  const locations = uses.locations.filter(({ path, member }) => !isDefined(path) && (own.place || isLacking(member)));
  if (!locations.length && !(own.place && uses.computedImports.length + transports.length)) return;

  const here = module.addImport(location.specifierFor(own.place ?? null), 'here');
  for (const { path, member } of locations) module.replace(path, here + member);
  for (const { path } of transports) module.wrap(path, `${here}.require.resolve(`, ')');
  for (const path of own.place ? uses.computedImports : []) module.wrap(path, `${here}.specifier((`, '))');
}

function filesOpenedBy(module: ParsedModule, { texts }: Uses, root: string): string[] {
  const opened = openedPaths(module, root).flatMap((path) => (isDotenv(path) ? path : filesUnder(path)));
  return [
    ...opened,
    ...impliedFiles(
      module.code,
      texts.flatMap(({ node }) => textOf(node) ?? []),
      root,
    ),
  ];
}

interface Findings {
  readonly session: Session;
  readonly module: ParsedModule;
  readonly uses: Uses;
  readonly found: Trace;
  readonly own: ModuleAssets;
}

/** A tracer misses paths that are computed, so a library that uses its folder gets all its data files. */
function noteLibrary(findings: Findings, owner: Installed): void {
  const { session, module, uses, found, own } = findings;
  const place = (own.place = placeInPackage(module.path, owner, session.root));

  const files = found.files.filter((file) => packageAround(file)?.folder === owner.folder);
  const scripts = files.filter((file) => CODE.test(file));
  const isLoaded = scripts.some(
    (file) => !file.endsWith('.node') && (uses.loadsComputed || (uses.makesRequire && found.modules.includes(file))),
  );
  const runsCode = scripts.length > 0 || (!!uses.makesPath && /\b(Worker|fork)\s*\(/.test(module.code));
  if (uses.makesPath || files.length) {
    own.packages.push({
      ...owner,
      place: placeOfPackage(owner, session.root),
      files,
      isLoaded,
      extent: runsCode ? 'whole' : 'data',
    });
  }

  const manifest = manifestIn(owner.folder);
  const { dependencies, optionalDependencies, peerDependencies, peerDependenciesMeta } = manifest;
  const mayLoad = [
    ...(uses.loadsComputed ? namesIn(optionalDependencies, peerDependencies, peerDependenciesMeta) : []),
    ...(own.loadsByName
      ? mentionedAmong(namesIn(dependencies, optionalDependencies, peerDependencies), uses.texts)
      : []),
  ];
  own.packages.push(...packagesOf(findings, () => place), ...neededByName(findings, mayLoad, true));
}

function noteApplication(findings: Findings): void {
  const { session, module, uses, found, own } = findings;
  const { root, options } = session;
  const where = (node: Node): string => `${nameOf(module.path, root)}:${module.lineOf(node)}`;

  const traced = found.files.filter((file) => !packageAround(file));
  const secrets = traced.filter(isDotenv);
  const outdir = outputFolderOf(session);
  const included = includedBy(traced).filter((file) => !outdir || !isInside(file, outdir));
  const files = [...traced.filter((file) => !secrets.includes(file)), ...included];
  const placeOf = placesFor([module.path, ...files], root);
  for (const file of files) own.files.set(placeOf(file), file);
  // What is loaded from a copy imports copies in turn.
  if (uses.loadsComputed || uses.makesRequire) own.loadedFiles.push(...files.filter((file) => CODE.test(file)));
  own.packages.push(...packagesOf(findings, placeOf));

  const targets = uses.texts.filter(isTransportTarget);
  const mentioned = [
    ...mentionedAmong(declaredFor(module.path, root, false), uses.texts),
    ...mentionedAmong(declaredFor(module.path, root, true), targets),
  ];
  if (uses.loadsComputed || uses.makesRequire) own.packages.push(...neededByName(findings, mentioned, true));
  else own.mentioned.push(...neededByName(findings, mentioned, false));

  // With nothing to find, its location stays that of the bundle, beside which people put files by hand.
  const copiesPaths = options.copy?.some((entry) => existsSync(resolve(root, entry)));
  if (files.length || own.packages.length || copiesPaths) own.place = placeOf(module.path);

  for (const file of secrets) {
    own.warnings.push(
      `${nameOf(file, root)} is never put in a bundle. Give the function those of its variables that it needs.`,
    );
  }
  if (own.place || secrets.length || options.copy?.length) return;
  if (uses.makesPath) {
    own.warnings.push(
      `${where(uses.makesPath)} makes a path from its own location, but the build cannot tell to which files. Name them with --copy.`,
    );
  } else if (uses.loadsComputed) {
    own.warnings.push(
      `${where(uses.loadsComputed)} loads a module whose name the build cannot tell. Name it with --copy.`,
    );
  }
}

/** The packages that a trace came upon, by name or through a path. */
function packagesOf({ module, uses, found }: Findings, placeOf: (file: string) => string): NeededPackage[] {
  const byName = found.packages.map(({ importer, specifier, ...installed }): NeededPackage => {
    const isData = /\/.*\.\w+$/.test(specifier.slice(installed.name.length - 1)) && !CODE.test(specifier);
    const isLoaded = !isData && importer === module.path && (!!uses.loadsComputed || uses.makesRequire);
    return { ...installed, from: posix.dirname(placeOf(importer)), extent: isData ? 'data' : 'whole', isLoaded };
  });
  const byPath = found.files.flatMap((file): NeededPackage[] => {
    const other = packageAround(file);
    if (!other || other.folder === packageAround(module.path)?.folder) return [];
    return [{ ...other, from: posix.dirname(placeOf(module.path)), extent: 'data', files: [file] }];
  });
  return [...byName, ...byPath];
}

function neededByName(
  { session, module, own }: Findings,
  names: readonly string[],
  isLoaded: boolean,
): NeededPackage[] {
  return names.flatMap((name) => {
    const installed = !session.isExternal(name) && installedFrom(dirname(module.path), name);
    return installed ? { ...installed, from: posix.dirname(own.place ?? '.'), extent: 'whole' as const, isLoaded } : [];
  });
}

function mentionedAmong(names: readonly string[], texts: readonly NodePath[]): string[] {
  const mentioned = new Set(texts.map(({ node }) => packageOf(textOf(node) ?? '')));
  return names.filter((name) => name !== 'beanboot' && mentioned.has(name));
}

/** The packages that the projects around a module depend on. */
function declaredFor(path: string, root: string, withDevelopment: boolean): string[] {
  const sectionsOf = (it: PackageJson): PackageJson['dependencies'][] => [
    it.dependencies,
    it.optionalDependencies,
    withDevelopment ? it.devDependencies : undefined,
  ];
  const folders = new Set([...foldersUpFrom(dirname(path)), root]);
  return namesIn(...[...folders].map(manifestIn).flatMap(sectionsOf));
}

/** The modules that texts such as './plugins/a' would give, were they loaded, and all those in a './locales/'. */
function filesNamedIn({ path }: ParsedModule, { texts }: Uses): string[] {
  return texts.flatMap(({ node }) => {
    const text = textOf(node) ?? '';
    if (!/^\.\.?(\/\w[\w.-]*)+\/$/.test(text)) return fileAt(path, text) ?? [];
    return filesUnder(resolve(dirname(path), text)).filter((file) => file !== path);
  });
}

/** pino takes a transport's path from the file that calls it, which in a bundle is no longer the module. */
function transportFilesIn(
  { path }: ParsedModule,
  { texts }: Uses,
): { readonly path: NodePath; readonly file: string }[] {
  return texts.filter(isTransportTarget).flatMap((text) => {
    const file = fileAt(path, textOf(text.node) ?? '');
    return file && text.parentPath?.isObjectProperty() ? { path: text, file } : [];
  });
}

function isTransportTarget(text: NodePath): boolean {
  const property = text.findParent((it) => it.isObjectProperty());
  return (
    !!textOf(text.node)?.startsWith('pino-') ||
    (!!property?.isObjectProperty() && keyOf(property.node.key) === 'target')
  );
}

function fileAt(module: string, specifier: string): string | undefined {
  if (!/^\.\.?\/[^\0\n]{0,200}[^/.]$/.test(specifier)) return;
  return ['', '.js', '.json', '/index.js']
    .map((ending) => resolve(dirname(module), specifier + ending))
    .find((file) => file !== module && existsSync(file) && statSync(file).isFile());
}
