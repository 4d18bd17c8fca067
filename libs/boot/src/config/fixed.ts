import { activeProfiles, BeanbootError, objectLayer, type Layer, type LayeredEnvironment } from '#environment';
import type { Fixed } from '../disk/disk.js';

export function fixedLayer({ properties, profiles }: Fixed): Layer {
  return objectLayer(
    { ...properties, 'beanboot.profiles.active': profiles?.join(',') },
    'fixed at build time',
    'build',
  );
}

/** The bundle has been pruned on the strength of these settings, so it cannot run with others. */
export function checkFixed({ properties, profiles }: Fixed, environment: LayeredEnvironment): void {
  const advice = 'Remove that setting, or build the bundle again with it.';
  for (const [key, value] of Object.entries(properties)) {
    const setting = environment.find(key);
    if (!setting || setting.value.trim() === value.trim()) continue;
    throw new BeanbootError(
      'INVALID_PROPERTY',
      `${key} was fixed when this bundle was built, but ${setting.origin} gives it another value. ${advice}`,
    );
  }
  const active = profiles && activeProfiles(environment);
  if (active && active.toSorted().join() !== profiles.toSorted().join()) {
    throw new BeanbootError(
      'INVALID_PROPERTY',
      `This bundle was built for the profiles ${profiles.join(', ')}, not ${active.join(', ')}. ${advice}`,
    );
  }
}
