import type { Properties } from '#environment';

export interface BeanbootOptions {
  /** The application's folder. The default is esbuild's working directory. */
  readonly root?: string;
  /** Settings to fix, so that starters which they rule out can be left out. Another value at run time is an error. */
  readonly properties?: Properties;
  /** Profiles to fix, in the same way. */
  readonly profiles?: readonly string[];
  /** More config files or folders to embed, written as locations, for those that only a run-time setting names. */
  readonly files?: readonly string[];
  /** More packages that `onModule` may ask about, for those whose names are computed. */
  readonly modules?: readonly string[];
  /**
   * What to copy beside the bundle although the build sees no use for it: paths from the root, or packages. A package
   * is then loaded from that copy, and not inlined.
   */
  readonly copy?: readonly string[];
  /** The function's architecture, against which native addons are checked. The default is `x86_64`, as on Lambda. */
  readonly architecture?: 'x86_64' | 'arm64';
}
