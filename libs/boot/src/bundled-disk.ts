import { isAbsolute, resolve } from 'node:path';
import type { Contribution, StarterOff } from '#context';
import { invalidSource } from '#environment';
import type { Document } from './formats/document.js';
import { parseDotenv } from './formats/dotenv.js';
import { offersOf } from './starters/offers.js';
import { stub, type Pruned } from './starters/stub.js';
import type { Disk, Fixed } from './disk/disk.js';
import { foldersIn, readText, statOf } from './disk/read-text.js';

/** The config files that the esbuild plugin found under one root. Paths start from that root. */
export interface EmbeddedFiles {
  readonly files: Readonly<Record<string, readonly Document[]>>;
  /** Files that were there, but that nothing known at build time asked for. */
  readonly leftOut: readonly string[];
  readonly folders: Readonly<Record<string, readonly string[]>>;
  /** The folders that were looked into, whether or not they exist. */
  readonly searched: readonly string[];
  readonly fixed?: Fixed;
}

/** Each starter's module with its origin, or the outlines of its auto-configurations if it was left out. */
type StarterModules = readonly ({ readonly module: object; readonly origin: string } | readonly Pruned[])[];

/** All that the plugin found under one root. */
export interface EmbeddedRoot extends EmbeddedFiles {
  readonly notes?: readonly string[];
  readonly off?: readonly StarterOff[];
  /** It is a function because a starter may import the very module that holds this. */
  starters?(): StarterModules;
  readonly contributions?: readonly Contribution[];
}

/** The roots that the application names itself, by where they are at run time. */
const namedRoots = /* @__PURE__ */ new Map<string, EmbeddedRoot & { readonly name: string }>();

/** What the plugin puts in place of a `root` option. `name` is its path from the root of the build. */
export function embeddedRoot(name: string, root?: EmbeddedRoot): string {
  const path = resolve(process.env.LAMBDA_TASK_ROOT ?? '', name);
  if (root) namedRoots.set(path, { ...namedRoots.get(path), ...root, name });
  return path;
}

const REBUILD = 'Name it to `beanboot build` with --file, or to the plugin in its files option.';
const TO_THE_BUILD = 'to `beanboot build` with --root.';

export function bundledDisk(main: EmbeddedRoot): Disk {
  const at = (root: string): EmbeddedRoot => namedRoots.get(root) ?? main;
  const withStarters = (root: string): EmbeddedRoot => (at(root).starters ? at(root) : main);

  return {
    async read(root, path, format) {
      const { files, leftOut } = at(root);
      if (Object.hasOwn(files, path)) return files[path];
      if (format === 'env') {
        const source = readText(resolve(root, path), path);
        return source?.checked(parseDotenv(source));
      }
      if (!leftOut.includes(path) && !statOf(resolve(root, path))) return;
      throw invalidSource(`${path} is not in this bundle, which has no parser. ${REBUILD}`);
    },
    folders: (root, path) =>
      Object.hasOwn(at(root).folders, path) ? at(root).folders[path] : foldersIn(resolve(root, path)),
    noteAbout: (root, folder) =>
      isAbsolute(folder) || at(root).searched.includes(folder) ? undefined : `The build did not look there. ${REBUILD}`,
    noteAboutRoot: (root) =>
      namedRoots.has(root) || root === resolve() || root === embeddedRoot('')
        ? undefined
        : `The build could not see the root ${root}, so the settings are those of its own. Write the root as a literal, or give it ${TO_THE_BUILD}`,
    noteAboutPath: (root, assumed) =>
      (namedRoots.get(root)?.name ?? '') === assumed
        ? undefined
        : `was taken from another root than its context's. Write it as new URL(path, import.meta.url), or give that root ${TO_THE_BUILD}`,
    async discover(root) {
      const { starters, notes = [], off = [] } = withStarters(root);
      const offers = (starters?.() ?? []).flatMap((it) =>
        'module' in it ? offersOf(it.module, it.origin) : it.map(stub),
      );
      return { offers, notes, off: () => off };
    },
    contributionsAt: (root) => withStarters(root).contributions,
    scan: unseen,
    importFrom: unseen,
    fixedAt: (root) => at(root).fixed,
  };
}

function unseen(path: string): never {
  throw invalidSource(
    `The plugin did not see the call that asks for ${path}. Call scan() and definitionsFrom() directly, with literal arguments.`,
  );
}
