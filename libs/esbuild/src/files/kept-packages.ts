import { existsSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, extname, join, posix, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { OnResolveArgs } from 'esbuild';
import { packageFolderOf } from '#boot';
import { packageOf } from '#conditions';
import { installedFrom, isInside, manifestIn, packageAround, type Installed } from '../packages.js';
import { literal, type Session } from '../session.js';
import { isNative } from './addons.js';
import { location } from './location.js';
import type { Assets } from './assets.js';
import { placeInPackage, placeOfPackage, placesFor } from './places.js';

const NAMESPACE = 'beanboot-kept';

/**
 * Has the bundle load some packages from a copy beside it: those with native addons, which find their binaries in
 * too many ways to follow, those that the `copy` option names, and those in `folders`.
 */
export function keepPackages(session: Session, assets: Assets, folders: readonly string[]): void {
  const { build, root } = session;
  const named = packagesToCopy(session).map(({ name }) => name);
  const verdicts = new Map<string, Installed | undefined>();

  function keptFrom(folder: string, name: string): Installed | undefined {
    const key = `${folder}\0${name}`;
    if (!verdicts.has(key)) {
      const found = installedFrom(folder, name);
      const wanted = found && (named.includes(name) || folders.includes(found.folder) || isNative(found.folder));
      verdicts.set(key, wanted && canKeep(found) ? found : undefined);
    }
    return verdicts.get(key);
  }

  build.onResolve({ filter: /^[@\w]/ }, async (request) => {
    const { path, resolveDir, kind, importer, namespace } = request;
    if (!resolveDir || kind === 'entry-point' || isBuiltin(path) || session.isExternal(path)) return;
    const kept = keptFrom(resolveDir, packageOf(path));
    const file = kept && !isInside(importer, kept.folder) && (await entryOf(request, session.format));
    if (!file || !isInside(file, kept.folder)) return;

    const place = placeInPackage(file, kept, root);
    const need = {
      ...kept,
      extent: 'whole',
      place: placeOfPackage(kept, root),
      files: [file],
      isLoaded: true,
    } as const;
    if (!isEsModule(file)) {
      assets.of(`${NAMESPACE}:${place}`).packages.push(need);
      return { path: place, namespace: NAMESPACE };
    }
    assets.of(namespace === 'file' ? importer : `${namespace}:${importer}`).packages.push(need);
    // CommonJS on Lambda cannot require an ES module, so there it is inlined after all.
    if (session.format === 'cjs' && kind !== 'dynamic-import') return;
    return {
      path: need.place === `node_modules/${kept.name}` ? path : place.slice('node_modules/'.length),
      external: true,
    };
  });
  build.onLoad({ filter: /^/, namespace: NAMESPACE }, ({ path }) => {
    assets.of(`${NAMESPACE}:${path}`).place = path;
    return { contents: loaderFor(path) };
  });

  // An addon that a package without the usual signs requires by its path.
  if (build.initialOptions.loader?.['.node']) return;
  build.onLoad({ filter: /\.node$/, namespace: 'file' }, ({ path }) => {
    const owner = packageAround(path);
    const own = assets.of(path);
    own.place = owner ? placeInPackage(path, owner, root) : placesFor([path], root)(path);
    if (owner) own.packages.push({ ...owner, extent: 'data', place: placeOfPackage(owner, root), files: [path] });
    else own.files.set(own.place, path);
    return { contents: loaderFor(own.place), loader: 'js' };
  });
}

/** A second copy of beanboot, or of a starter, would have types of its own. */
export function canKeep({ folder }: Installed): boolean {
  return manifestIn(folder).beanboot === undefined;
}

/** The entries of the `copy` option that are packages. The rest are paths. */
export function packagesToCopy({ options, root }: Session): Installed[] {
  return (options.copy ?? []).flatMap(
    (entry) => (!existsSync(resolve(root, entry)) && installedFrom(root, entry)) || [],
  );
}

function loaderFor(place: string): string {
  const from = literal(location.specifierFor(place));
  return `module.exports = require(${from}).here.require(${literal(`./${posix.basename(place)}`)});`;
}

/** The file that Node would load. A CommonJS bundle takes a package's CommonJS, if it has any. */
async function entryOf(
  { path, kind, resolveDir }: OnResolveArgs,
  format: Session['format'],
): Promise<string | undefined> {
  const { resolve: resolveImport } = await import('import-meta-resolve');
  const from = join(resolveDir, 'package.json');
  const required = (): string => createRequire(from).resolve(path);
  const imported = (): string => fileURLToPath(resolveImport(path, pathToFileURL(from).href));

  for (const find of kind === 'require-call' || format === 'cjs' ? [required, imported] : [imported, required]) {
    try {
      if (existsSync(find())) return find();
    } catch {
      // The package does not offer it this way.
    }
  }
}

function isEsModule(file: string): boolean {
  return (
    extname(file) === '.mjs' ||
    (extname(file) === '.js' && manifestIn(packageFolderOf(dirname(file))).type === 'module')
  );
}
