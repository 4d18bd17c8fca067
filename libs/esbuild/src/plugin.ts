import type { Plugin, PluginBuild } from 'esbuild';
import { replaceDisk } from './embed/disk-module.js';
import { commonTo } from './embed/exclusions.js';
import { replaceInstalled } from './embed/installed-module.js';
import { keepPackages } from './files/kept-packages.js';
import { serveLocations } from './files/location.js';
import { Assets } from './files/assets.js';
import { deliverCopies } from './files/output.js';
import { planCopies, type Copies } from './files/plan-copies.js';
import { preferSdkModules } from './imports/aws-sdk.js';
import { useBasePaths } from './imports/base-paths.js';
import { takeBuiltInsLazily } from './imports/built-ins.js';
import { allowMissingImports } from './imports/missing-imports.js';
import { serveErrorCodes } from './imports/module-habits.js';
import { useOwnEsModules } from './imports/own-format.js';
import { servePicks } from './imports/picks.js';
import { allowRequire } from './imports/require-banner.js';
import { serveNaming } from './names.js';
import type { BeanbootOptions } from './options.js';
import { rewriteSources } from './rewrite-sources.js';
import { createSession, type EarlierPass, type Session } from './session.js';

/**
 * Makes a bundle behave as its source does. Discovery, `scan`, `definitionsFrom`, `onModule` and config files become
 * constants, starters that cannot apply are left out, and what cannot be inlined is copied beside the bundle.
 *
 * @example
 * await build({ entryPoints: ['src/handler.ts'], bundle: true, platform: 'node', plugins: [beanboot()] });
 */
export function beanboot(options: BeanbootOptions = {}): Plugin {
  return {
    name: 'beanboot',
    setup(build) {
      // Our own way to keep names loads every file with a class, and only one plugin can load a file.
      if ((build.initialOptions.plugins?.length ?? 0) > 1) build.initialOptions.keepNames ??= true;
      const { session, assets } = install(build, options, {});
      build.onEnd((result) => {
        if (!result.errors.length && result.metafile)
          return deliverCopies(session, planCopies(session, assets, result.metafile), result);
      });
    },
  };
}

/** The plugin for a caller that writes the output itself, and that can build again with what it has learned. */
export function collectingPlugin(
  options: BeanbootOptions,
  earlier: EarlierPass,
  collect: (copies: Copies, excluded: string[]) => void,
): Plugin {
  return {
    name: 'beanboot',
    setup(build) {
      const { session, assets } = install(build, options, earlier);
      build.onEnd(({ errors, metafile }) => {
        if (!errors.length && metafile)
          collect(planCopies(session, assets, metafile), commonTo(session.exclusions.byCall));
      });
    },
  };
}

function install(
  build: PluginBuild,
  options: BeanbootOptions,
  earlier: EarlierPass,
): { session: Session; assets: Assets } {
  build.initialOptions.metafile = true;
  allowRequire(build);

  const session = createSession(build, options, earlier);
  const assets = new Assets();
  replaceDisk(session, useOwnEsModules(session));
  replaceInstalled(session);
  servePicks(session);
  serveLocations(session);
  serveNaming(session);
  serveErrorCodes(session);
  useBasePaths(session);
  takeBuiltInsLazily(session);
  allowMissingImports(session);
  keepPackages(session, assets, earlier.kept ?? []);
  preferSdkModules(session);
  rewriteSources(session, assets);
  return { session, assets };
}
