import { pathToFileURL } from 'node:url';
import type { Offer } from '#autoconfig';
import { BeanbootError, describeError } from '#environment';
import { isBundled } from '#installed';
import type { Discovery } from '../disk/disk.js';
import { findStarters, type StarterModule } from './find-starters.js';
import { brokenPackage } from './manifest.js';
import { offersOf } from './offers.js';

export async function discover(root: string): Promise<Discovery> {
  if (isBundled()) {
    throw new BeanbootError(
      'INVALID_SOURCE',
      'createApplication() cannot find starters from inside a bundle. Build it with `beanboot build`, or with the plugin from beanboot/esbuild.',
    );
  }
  const { modules, notes } = findStarters(root);
  return { offers: (await Promise.all(modules.map(loadStarter))).flat(), notes };
}

export async function loadStarter({ path, chain }: StarterModule): Promise<Offer[]> {
  const module: object = await import(pathToFileURL(path).href).catch((cause) => {
    throw brokenPackage(chain, `lists an auto-configuration that failed to load: ${describeError(cause)}`, cause);
  });
  return offersOf(module, chain.join(' > '));
}
