import type { Installed } from '../packages.js';

/** A package that has to be on the disk where the bundle runs. */
export interface NeededPackage extends Installed {
  /** `data` leaves out its code and its dependencies. */
  readonly extent: 'data' | 'whole';
  /** Its place in the output, if the bundle has that written into it. */
  readonly place?: string;
  /** Otherwise, the folder of the output from which it must be found by name. */
  readonly from?: string;
  /** Files of it that are needed whatever the extent. */
  readonly files?: readonly string[];
  /** The bundle's own thread loads it, so it must not be inlined as well. */
  readonly isLoaded?: boolean;
}

/** What one inlined module needs beside the bundle. A place is a path from the output folder, with forward slashes. */
export interface ModuleAssets {
  /** Where the module takes itself to be. */
  place?: string;
  /** The application's own files, by place. */
  readonly files: Map<string, string>;
  /** Those of them that it loads as code. */
  readonly loadedFiles: string[];
  readonly packages: NeededPackage[];
  /** Packages that it names in a text, which are needed if some library loads modules by name. */
  readonly mentioned: NeededPackage[];
  loadsByName?: boolean;
  /** The paths that it gives to `onResource`. */
  readonly resources: string[];
  readonly warnings: string[];
}

/** The assets of each module that was loaded. Only those of the modules that end up in the output count. */
export class Assets {
  readonly #byModule = new Map<string, ModuleAssets>();

  of(module: string): ModuleAssets {
    const assets = this.#byModule.get(module) ?? {
      files: new Map(),
      loadedFiles: [],
      packages: [],
      mentioned: [],
      resources: [],
      warnings: [],
    };
    this.#byModule.set(module, assets);
    return assets;
  }

  /** For a rebuild, which loads the module again. */
  forget(module: string): void {
    this.#byModule.delete(module);
  }

  /** In an order that does not depend on which module happened to load first. */
  among(modules: ReadonlySet<string>): ModuleAssets[] {
    return [...modules].sort().flatMap((module) => this.#byModule.get(module) ?? []);
  }
}
