import { ConfigTree, fixedLayer, type Fixed } from '#boot';
import { disk } from '#disk';
import { activeProfiles, identityOf, LayeredEnvironment, objectLayer, type Layer } from '#environment';
import type { Session } from '../session.js';

/** The settings that the options fix. Profiles are fixed as they come out, with groups and included ones. */
export async function fixSettings({ options, root }: Session): Promise<Fixed | undefined> {
  if (!options.properties && !options.profiles) return;
  const { settings } = objectLayer(options.properties ?? {}, 'properties');
  const active = settings.find(({ key }) => identityOf(key) === 'beanboot.profiles.active');
  const properties = Object.fromEntries(settings.filter((it) => it !== active).map(({ key, value }) => [key, value]));
  const profiles = options.profiles ?? active?.value.split(',');
  if (!profiles) return { properties };
  const outside = environmentOf([fixedLayer({ properties, profiles })]);
  const files = await new ConfigTree(disk, root, (layers) => outside.with(layers)).load();
  return { properties, profiles: activeProfiles(outside.with(files)) };
}

/** An environment without the variables of the machine that builds. */
export function environmentOf(layers: readonly Layer[]): LayeredEnvironment {
  return new LayeredEnvironment(layers, 0, { env: {} });
}
