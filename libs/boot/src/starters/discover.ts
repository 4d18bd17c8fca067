import { existsSync } from 'node:fs';
import type { Offer } from '#autoconfig';
import type { Contribution } from '#context';
import { describeError, invalidSource, IS_COMMONJS } from '#environment';
import { isBundled } from '#installed';
import type { Discovery } from '../disk/disk.js';
import { loadModule } from '../disk/load-module.js';
import { findStarters, type StarterModule } from './find-starters.js';
import { brokenPackage } from './manifest.js';
import { offersOf } from './offers.js';

export async function discover(root: string): Promise<Discovery> {
  if (isBundled()) {
    throw invalidSource(
      'createApplication() cannot find starters from inside a bundle. Build it with `beanboot build`, or with the plugin from beanboot/esbuild.',
    );
  }
  const { modules, notes, off } = await findStarters(root);
  return { offers: (await Promise.all(modules.map(loadStarter))).flat(), notes, off };
}

export async function contributionsAt(root: string): Promise<Contribution[]> {
  // Discovery is about to say what is wrong.
  if (isBundled()) return [];
  return (await findStarters(root)).contributions.map(({ kind, path, chain }) => ({
    kind,
    origin: chain.join(' > '),
    load: () => loadInOwnFormat(path),
  }));
}

function loadInOwnFormat(path: string): Promise<object> {
  return loadModule(IS_COMMONJS ? commonJsTwinOf(path) : path);
}

export async function loadStarter({ path, chain }: StarterModule): Promise<Offer[]> {
  const module = await loadInOwnFormat(path).catch((cause) => {
    throw brokenPackage(chain, `lists an auto-configuration that failed to load: ${describeError(cause)}`, cause);
  });
  return offersOf(module, chain.join(' > '));
}

/** A starter in both formats has each of its types twice, and a CommonJS application injects the CommonJS ones. */
export function commonJsTwinOf(path: string): string {
  const twin = path.replace(/\.m?js$/, '.cjs');
  return existsSync(twin) ? twin : path;
}
