import { rootOf } from '#environment';
import { versionOf } from '#installed';
import type { Condition } from '../model/condition.js';
import { plainCondition } from '../rule.js';
import { inRange } from '../version-range.js';

/**
 * Holds unless the package is installed in a version outside the range. Put it after `onModule`, which asks whether
 * the package is there at all. A version that cannot be known, as of a package that a Lambda layer brings, passes.
 *
 * @example
 * autoConfiguration('cache').when(onModule('lru-cache'), onModuleVersion('lru-cache', '>=7'))
 */
export function onModuleVersion(name: string, range: string): Condition {
  return plainCondition(
    { kind: 'module-version', keys: [name], expected: range, label: `onModuleVersion(${name}, ${range})` },
    ({ environment }) => {
      if (!/^(@[^/]+\/)?\w[^/]*$/.test(name ?? '')) throw new TypeError('it takes the name of a package, such as pg.');
      const version = versionOf(name, rootOf(environment));
      // Also without a version, so that a malformed range never goes unseen.
      const fits = inRange(version ?? '0.0.0', range);
      if (!version) return { match: true, message: `the version of ${name} is not known` };
      return {
        match: fits,
        message: `${name} ${version} is installed${fits ? '' : `, but ${range} is needed`}`,
        remedy: `Install ${name}@"${range}"`,
      };
    },
  );
}
