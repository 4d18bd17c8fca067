import { listIn } from '../binding/collections.js';
import { toBoolean } from '../binding/scalars.js';
import type { Environment, LayeredEnvironment } from '../environment.js';
import { invalidProperty } from '../errors/beanboot-error.js';

const known = /* @__PURE__ */ new WeakMap<Environment, readonly string[]>();

/** The profiles in force, with groups expanded. With none active, these are the default profiles. */
export function activeProfiles(environment: Environment): readonly string[] {
  let profiles = known.get(environment);
  if (!profiles) known.set(environment, (profiles = Object.freeze(workOut(environment as LayeredEnvironment))));
  return profiles;
}

/** Unicode classes take a millisecond to compile, so plain names are tried first. */
function isProfileName(name: string): boolean {
  return /^[a-z\d]+(-[a-z\d]+)*$/i.test(name) || /^[\p{L}\p{N}]([\p{L}\p{N}_.+@-]*[\p{L}\p{N}])?$/u.test(name);
}

function workOut(environment: LayeredEnvironment): string[] {
  const validates = toBoolean(environment.get('beanboot.profiles.validate') ?? '') !== false;
  const namesIn = (key: string, layers = environment.layers): string[] | undefined => {
    const names = listIn(environment, key, layers);
    const bad = validates && names?.find((name) => !isProfileName(name));
    if (!bad) return names;
    throw invalidProperty(
      `${key} names the profile "${bad}". Use letters and digits, with - _ . + @ between them only.`,
    );
  };

  const named = [
    ...environment.layers.flatMap((layer) => namesIn('beanboot.profiles.include', [layer]) ?? []),
    ...(namesIn('beanboot.profiles.active') ?? []),
  ];
  const waiting = (named.length ? named : (namesIn('beanboot.profiles.default') ?? ['default'])).reverse();
  const profiles = new Set<string>();
  for (let name; (name = waiting.pop()) !== undefined;) {
    if (profiles.has(name)) continue;
    profiles.add(name);
    const members = namesIn(`beanboot.profiles.group[${name}]`) ?? namesIn(`beanboot.profiles.group.${name}`);
    for (const member of members?.reverse() ?? []) waiting.push(member);
  }
  return [...profiles];
}
