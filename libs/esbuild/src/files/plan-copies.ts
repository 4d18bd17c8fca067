import { existsSync } from 'node:fs';
import { isAbsolute, posix, resolve } from 'node:path';
import type { Metafile } from 'esbuild';
import { nameOf } from '#boot';
import { isInside, manifestIn, packageAround, type Installed } from '../packages.js';
import type { Session } from '../session.js';
import { platformOfAddon } from './addons.js';
import { canKeep, packagesToCopy } from './kept-packages.js';
import { dependenciesOf, filesOf, filesUnder, layOut, type PlacedPackage } from './layout.js';
import type { ModuleAssets, NeededPackage, Assets } from './assets.js';
import { placeOfPackage, placesFor } from './places.js';
import { outputFolderOf } from './trace.js';

/** What has to lie beside a bundle. */
export interface Copies {
  /** The source of each file, by its place. An empty file, which only keeps a folder in being, has none. */
  readonly files: ReadonlyMap<string, string | undefined>;
  /** Whether the bundle looks for its output folder. */
  readonly isLocated: boolean;
  /** The packages that would run both inlined and from their copy, each time with a state of its own. */
  readonly loadedTwice: readonly Installed[];
  readonly warnings: readonly string[];
}

export function planCopies(session: Session, assets: Assets, { outputs }: Metafile): Copies {
  const inlined = new Set(
    Object.values(outputs)
      .flatMap(({ inputs }) => Object.entries(inputs))
      .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
      .map(([input]) => (/^beanboot-\w+:/.test(input) ? input : resolve(session.workingDir, input))),
  );
  const inlinedFolders = new Set(
    [...inlined].flatMap((file) => (isAbsolute(file) && packageAround(file)?.folder) || []),
  );
  const modules = assets.among(inlined);
  const needed = packagesNeededBy(session, modules, inlinedFolders);
  const packages = layOut(session, needed);

  const files = new Map<string, string | undefined>([
    ...packages.flatMap(filesOf),
    ...modules.flatMap((module) => [...module.files]),
    ...pathsToCopy(session),
  ]);
  for (const folder of emptyFolders(modules, files)) files.set(`${folder}/.keep`, undefined);

  const warnings = [
    ...modules.flatMap((module) => module.warnings),
    ...modules.flatMap((module) => faultsOf(session, module, files, inlined)),
    ...foreignAddons(session, packages, files),
  ];
  return {
    files,
    isLocated: modules.some(({ place }) => place),
    loadedTwice: loadedPackages(session, needed).filter((it) => inlinedFolders.has(it.folder) && canKeep(it)),
    warnings: [...new Set(warnings)],
  };
}

function packagesNeededBy(
  session: Session,
  modules: readonly ModuleAssets[],
  inlined: ReadonlySet<string>,
): NeededPackage[] {
  const asked = packagesToCopy(session).map((it): NeededPackage => ({
    ...it,
    extent: 'whole',
    place: placeOfPackage(it, session.root),
    isLoaded: true,
  }));
  // So pino finds a transport, and Express a view engine.
  const mentioned = modules.some(({ loadsByName }) => loadsByName) ? modules.flatMap((module) => module.mentioned) : [];
  return [
    ...modules.flatMap((module) => module.packages),
    ...asked,
    ...mentioned.filter(({ folder }) => !inlined.has(folder)),
  ];
}

/**
 * The packages of which there must be one copy only: those that the bundle's thread loads, and their peers. Any
 * other dependency may be there twice, as it may be under npm.
 */
function loadedPackages(session: Session, needed: readonly NeededPackage[]): Installed[] {
  const loaded = new Map(needed.filter(({ isLoaded }) => isLoaded).map((it): [string, Installed] => [it.folder, it]));
  const reached = new Set(loaded.keys());
  for (const folder of reached) {
    const { peerDependencies } = manifestIn(folder);
    for (const dependency of dependenciesOf(session, folder)) {
      reached.add(dependency.folder);
      if (peerDependencies?.[dependency.name]) loaded.set(dependency.folder, dependency);
    }
  }
  return [...loaded.values()];
}

function pathsToCopy(session: Session): [place: string, source: string][] {
  const { root, options } = session;
  const outdir = outputFolderOf(session);
  const packages = packagesToCopy(session).map(({ name }) => name);
  return (options.copy ?? []).flatMap((entry) => {
    if (packages.includes(entry)) return [];
    const path = resolve(root, entry);
    if (!existsSync(path))
      throw new Error(`${entry} cannot be copied: it is neither a path from the root nor an installed package.`);
    const files = filesUnder(path).filter((file) => !outdir || isInside(path, outdir) || !isInside(file, outdir));
    return files.map((file): [string, string] => [placesFor([path], root)(file), file]);
  });
}

/** A path such as `${__dirname}/../data` leads nowhere unless the module's own folder is there. */
function emptyFolders(modules: readonly ModuleAssets[], files: ReadonlyMap<string, unknown>): string[] {
  const places = [...files.keys()];
  const folders = modules.flatMap(({ place, packages }) =>
    place && (packages.length || !place.startsWith('node_modules/')) ? posix.dirname(place) : [],
  );
  return [...new Set(folders)].filter(
    (folder) => folder !== '.' && !places.some((place) => place.startsWith(`${folder}/`)),
  );
}

function faultsOf(
  { root }: Session,
  { resources, loadedFiles }: ModuleAssets,
  files: ReadonlyMap<string, unknown>,
  inlined: ReadonlySet<string>,
): string[] {
  const isCopied = (path: string): boolean =>
    [...files.keys()].some((place) => `${place}/`.startsWith(`${nameOf(resolve(root, path), root)}/`));
  return [
    ...resources
      .filter((path) => !isAbsolute(path) && existsSync(resolve(root, path)) && !isCopied(path))
      .map(
        (path) =>
          `onResource(${path}) holds here, but will not beside the bundle. If it should, name the path with --copy.`,
      ),
    ...loadedFiles
      .filter((file) => inlined.has(file))
      .map(
        (file) =>
          `${nameOf(file, root)} is both imported and reached from a module with a computed name, so it will run twice. Import those modules by name or by a pattern such as \`./plugins/\${name}.js\`, or use scan().`,
      ),
  ];
}

/** A package often has an addon for each platform, itself or in packages of their own. One that fits is enough. */
function foreignAddons({ options }: Session, packages: readonly PlacedPackage[], files: Copies['files']): string[] {
  const { architecture = 'x86_64' } = options;
  const innermostFirst = packages.toSorted((a, b) => b.place.length - a.place.length);
  const platforms = new Map<string, Set<string>>();
  for (const [place, source] of files) {
    if (!source?.endsWith('.node')) continue;
    const owner = innermostFirst.find((it) => place.startsWith(`${it.place}/`));
    const name = owner?.variantOf ?? owner?.name ?? place;
    platforms.set(name, (platforms.get(name) ?? new Set<string>()).add(platformOfAddon(source)));
  }
  const cpu = architecture === 'arm64' ? 'arm64' : 'x64';
  return [...platforms]
    .filter(([, found]) => !found.has(`Linux ${architecture}`))
    .map(
      ([name, found]) =>
        `${name} has a native addon for ${[...found].join(' and ')}, but the function runs on Linux ${architecture}. ` +
        `Install with npm install --os=linux --cpu=${cpu} --libc=glibc, or on such a machine, or name the right architecture.`,
    );
}
