import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { formatOf, nameOf } from '#boot';
import { installedFrom, manifestIn, namesIn, type Installed } from '../packages.js';
import type { Session } from '../session.js';
import type { NeededPackage } from './assets.js';

/** A package at its place in the output. */
export interface PlacedPackage extends Installed {
  readonly place: string;
  extent: NeededPackage['extent'];
  readonly files: Set<string>;
  /** The package that takes it as an optional dependency, as the one for this platform. */
  readonly variantOf?: string;
}

/** What packages declare but need only to be installed or compiled. */
const BUILD_TOOLS = /^(@types\/.*|typescript|node-gyp|node-addon-api|nan|prebuild-install)$/;

/** The packages that another needs at run time, as far as they are installed. */
export function dependenciesOf({ isExternal }: Session, folder: string): Installed[] {
  const { dependencies, optionalDependencies, peerDependencies, peerDependenciesMeta } = manifestIn(folder);
  return namesIn(dependencies, optionalDependencies, peerDependencies, peerDependenciesMeta)
    .filter((name) => !BUILD_TOOLS.test(name) && !isExternal(name))
    .flatMap((name) => installedFrom(folder, name) ?? []);
}

/**
 * Lays packages out as npm would, so that each finds the very versions that it finds now. There are no links in it,
 * whatever installed the source, since many ways to make a zip file lose them.
 */
export function layOut(session: Session, needed: readonly NeededPackage[]): PlacedPackage[] {
  const placed = new Map<string, PlacedPackage>();
  const whole = new Set<PlacedPackage>();

  function add({ name, folder, extent, files = [], ...need }: NeededPackage, variantOf?: string): void {
    const place = need.place ?? placeFor({ name, folder }, need.from ?? '.');
    const found = placed.get(place) ?? { name, folder, place, extent, files: new Set<string>(), variantOf };
    placed.set(place, found);
    if (found.folder === folder) for (const file of files) found.files.add(file);
    if (extent === 'whole') whole.add(Object.assign(found, { extent }));
  }

  /** Where Node would find it from a folder of the output; else on top, if nothing else belongs there; else inside. */
  function placeFor({ name, folder }: Installed, from: string): string {
    const steps = from.split('/');
    const candidates = [...steps.keys(), steps.length].map((up) =>
      posix.join(...steps.slice(0, steps.length - up), 'node_modules', name),
    );
    const nearest = candidates.find((place) => placed.has(place));
    const inside = posix.join(from, 'node_modules', name);
    if (nearest) return placed.get(nearest)?.folder === folder ? nearest : inside;
    return (installedFrom(session.root, name)?.folder ?? folder) === folder ? `node_modules/${name}` : inside;
  }

  for (const need of needed.toSorted((a, b) => Number(!a.place) - Number(!b.place))) add(need);
  // Iterating a set also meets what is added on the way.
  for (const { name, folder, place } of whole) {
    if (place.split('/').length > 100)
      throw new Error(`The dependencies of ${name} nest without end. Mark it as external.`);
    const { optionalDependencies } = manifestIn(folder);
    for (const dependency of dependenciesOf(session, folder)) {
      add({ ...dependency, from: place, extent: 'whole' }, optionalDependencies?.[dependency.name] ? name : undefined);
    }
  }
  return [...placed.values()];
}

const NEVER_RUN = [
  /^(tests?|__tests__|docs?|examples?|benchmarks?|coverage|\.github|\.vscode|\.husky)\//,
  /(^|\/)(readme|changelog|history|contributing|security|code_of_conduct)[^/]*\.md$/i,
  /\.(d\.[cm]?ts|[cm]?[jt]s\.map|tsbuildinfo|c|cc|cpp|h|hpp|o|a|gypi?)$/,
  /^\.[^/]+$/,
];

/** The files of a placed package, each with its place. */
export function filesOf({ folder, place, extent, files }: PlacedPackage): [place: string, source: string][] {
  const isWanted = (name: string): boolean =>
    !NEVER_RUN.some((pattern) => pattern.test(name)) && (extent === 'whole' || !/\.[cm]?[jt]sx?$/.test(name));
  const all = new Set([...filesUnder(folder).filter((file) => isWanted(nameOf(file, folder))), ...files]);
  return Array.from(all, (file) => [posix.join(place, nameOf(file, folder)), file]);
}

export function isDotenv(path: string): boolean {
  return formatOf(basename(path)) === 'env' && !/\.[cm]?[jt]s$/.test(path);
}

/** A file, or all those beneath a folder but for installed packages and `.env` files. */
export function filesUnder(path: string, above: readonly string[] = []): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.isFile() && !isDotenv(path) ? [path] : [];

  // A link may lead back up.
  const real = realpathSync(path);
  if (above.includes(real)) return [];
  const names = readdirSync(path).filter((name) => name !== 'node_modules' && name !== '.git');
  return names.sort().flatMap((name) => filesUnder(join(path, name), [...above, real]));
}
