import {
  BeanbootError,
  findIn,
  findList,
  invalidSource,
  listIn,
  matchesProfiles,
  type Layer,
  type LayeredEnvironment,
  type Setting,
} from '#environment';

/** Files are ported from Spring, so its guards count as ours do, the one from before Spring Boot 2.4 included. */
export const ON_PROFILE = 'beanboot.config.activate.on-profile';
const PROFILE_GUARDS = [ON_PROFILE, 'spring.config.activate.on-profile', 'spring.profiles'];
const PLATFORM_GUARDS = ['beanboot.config.activate.on-cloud-platform', 'spring.config.activate.on-cloud-platform'];
export const GUARDS: readonly string[] = [...PROFILE_GUARDS, ...PLATFORM_GUARDS];

export function hasProfileGuard(layer: Layer): boolean {
  return PROFILE_GUARDS.some((key) => findList(key, [layer]));
}

/** The platforms that a document asks for. */
export function platformsOf(layer: Layer): string[] {
  const names = PLATFORM_GUARDS.flatMap((key) => findIn(layer, key)?.value.trim().toLowerCase() || []);
  return names.map((name) => (name === 'none' ? 'local' : name));
}

export function fitsProfiles(layer: Layer, profiles: readonly string[], outside: LayeredEnvironment): boolean {
  return PROFILE_GUARDS.every((key) => {
    const guard = findList(key, [layer]);
    try {
      return !guard || matchesProfiles(listIn(outside, key, [layer]) ?? [], profiles);
    } catch (cause) {
      const reason = (cause as BeanbootError).problems[0]?.message;
      throw invalidSource(`${originOf(guard ?? [])} cannot be read: ${reason}`);
    }
  });
}

/** Where a list begins, whether it is one text or has items. */
export function originOf(list: Setting | Layer[]): string {
  return (Array.isArray(list) ? list[0]?.settings[0] : list)?.origin ?? '';
}
