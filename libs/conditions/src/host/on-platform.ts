import { platformOf, PLATFORMS, type Platform } from '#environment';
import type { Condition } from '../model/condition.js';
import { plainCondition } from '../rule.js';

/** Holds on the given platform. It is told from the variables, unless `beanboot.main.cloud-platform` names it. */
export function onPlatform(name: Platform): Condition {
  return plainCondition(
    { kind: 'platform', keys: [], expected: name, label: `onPlatform(${name})` },
    ({ environment }) => {
      const wanted = name.toLowerCase();
      if (!PLATFORMS.includes(wanted)) throw new TypeError(`the platforms are ${PLATFORMS.join(', ')}.`);
      const actual = platformOf(environment);
      return { match: actual === wanted, message: `the platform is ${actual}` };
    },
  );
}
