import type { Offer } from '#autoconfig';
import type { ContextOptions, StarterOff } from '#context';
import type { Document, Format } from '../formats/document.js';

export interface Discovery {
  readonly offers: readonly Offer[];
  /** What could not be looked at. */
  readonly notes: readonly string[];
  off(): readonly StarterOff[];
}

/** Modules by path, in the order in which to import them. */
export type Modules = readonly (readonly [path: string, load: () => Promise<object>])[];

export interface ScanOptions {
  /** Globs, relative to the folder. The default is every JavaScript and TypeScript module. */
  readonly include?: string | readonly string[];
  /** Globs to leave out. Tests, declaration files, dot files and `node_modules` always are. */
  readonly exclude?: string | readonly string[];
}

/** Settings that were fixed when a bundle was built. */
export interface Fixed {
  readonly properties: Readonly<Record<string, string>>;
  readonly profiles?: readonly string[];
}

/** All that boot asks of the disk. In a bundle, the esbuild plugin puts its constants behind the same interface. */
export interface Disk {
  /** The documents of a file, or `undefined` if there is none. `path` starts from `root`. */
  read(root: string, path: string, format: Format): Promise<readonly Document[] | undefined>;
  /** The names of a folder's own folders, sorted, or `undefined` if there is no such folder. */
  folders(root: string, path: string): readonly string[] | undefined;
  /** If a file that is not found in `folder` may well exist beside the source, why, and what to do. */
  noteAbout(root: string, folder: string): string | undefined;
  /** The same for a root that the files were not taken from. */
  noteAboutRoot?(root: string): string | undefined;
  /** The same for a path that the build took to start from the root named `assumed`. */
  noteAboutPath?(root: string, assumed: string): string | undefined;
  discover(root: string): Promise<Discovery>;
  /** @internal */
  readonly contributionsAt: ContextOptions['contributionsAt'];
  scan(folder: string, options: ScanOptions): Promise<Modules>;
  /** Imports a module as the file `from` would. */
  importFrom(from: string, specifier: string): Promise<object>;
  /** What was fixed for the config files of a root. */
  fixedAt?(root: string): Fixed | undefined;
}
