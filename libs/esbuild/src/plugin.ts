import { resolve } from 'node:path';
import type { Plugin, PluginBuild } from 'esbuild';
import { packageOf } from '#conditions';
import type { Properties } from '#environment';
import { isInstalled } from '#installed';
import { preferSdkModules } from './modules/aws-sdk.js';
import { replaceDisk } from './modules/disk-module.js';
import { replaceInstalled } from './modules/installed-module.js';
import { stubMissingImports } from './modules/missing-imports.js';
import { servePicks } from './modules/picks.js';
import { rewriteSources } from './rewrite/rewrite-sources.js';
import type { Session } from './session.js';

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
}

/**
 * Does beanboot's disk work at build time: discovery, `scan`, `definitionsFrom`, `onModule` and config files become
 * constants, and starters that cannot apply leave the bundle.
 *
 * @example
 * await build({ entryPoints: ['src/handler.ts'], bundle: true, platform: 'node', plugins: [beanboot()] });
 */
export function beanboot(options: BeanbootOptions = {}): Plugin {
  return {
    name: 'beanboot',
    setup(build) {
      const { absWorkingDir = process.cwd(), external = [] } = build.initialOptions;
      const root = resolve(absWorkingDir, options.root ?? '');
      const isExternal = (id: string): boolean =>
        external.some((pattern) => {
          const [start, end] = pattern.split('*');
          return end === undefined ? `${id}/`.startsWith(`${pattern}/`) : id.startsWith(start!) && id.endsWith(end);
        });
      const session: Session = {
        build,
        options,
        root,
        isExternal,
        isPresent: (id) => isExternal(id) || isInstalled(id, root),
        askedPackages: new Set(options.modules?.map(packageOf)),
      };
      allowRequire(build);
      replaceDisk(session);
      replaceInstalled(session);
      servePicks(session);
      stubMissingImports(session);
      preferSdkModules(session);
      rewriteSources(session);
    },
  };
}

/** It makes the real one at its first use, which spares a bundle that has no use for it a millisecond and more. */
const REQUIRE =
  'const require=((r,g=()=>r??=process.getBuiltinModule("module").createRequire(import.meta.url))=>' +
  'new Proxy(g,{apply:(_,t,a)=>g()(...a),get:(_,k)=>g()[k]}))();';

/** CommonJS libraries such as pg and pino call `require` for Node's built-ins, which an ES module does not have. */
function allowRequire({ initialOptions }: PluginBuild): void {
  const banner = initialOptions.banner?.js ?? '';
  if (initialOptions.format !== 'esm' || /\brequire\s*=/.test(banner)) return;
  initialOptions.banner = { ...initialOptions.banner, js: banner ? `${banner}\n${REQUIRE}` : REQUIRE };
}
