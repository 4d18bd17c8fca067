import fc from 'fast-check';
import semver from 'semver';
import { expect, test } from 'vitest';
import { inRange } from './version-range.js';

const part = fc.integer({ min: 0, max: 2 });
const version = fc.tuple(part, part, part).map((parts) => parts.join('.'));
const joined = (...pieces) => fc.tuple(...pieces).map((it) => it.join(''));

const bound = fc.oneof(
  joined(fc.constantFrom('', 'v'), version, fc.constantFrom('', '', '-0', '-rc.1', '+build.5', '-beta+5')),
  joined(part, fc.constantFrom('', '.x', '.*', '.X.x', '.0', '.1', '.0.x', '.1.*')),
  fc.constantFrom('*', 'x'),
);
const comparator = joined(fc.constantFrom('', '=', '<', '<=', '>', '>=', '>= ', '^', '^ ', '~', '~>', '~> '), bound);
const alternative = fc.oneof(
  { weight: 4, arbitrary: fc.array(comparator, { maxLength: 2 }).map((it) => it.join(' ')) },
  { weight: 1, arbitrary: joined(bound, fc.constant(' - '), bound) },
);
const range = fc.array(alternative, { minLength: 1, maxLength: 2 }).map((it) => it.join(' || '));

test("a range holds for a released version just when npm's semver says so", () => {
  fc.assert(
    fc.property(version, range, (actual, wanted) => {
      fc.pre(semver.validRange(wanted) !== null);
      expect(inRange(actual, wanted)).toBe(semver.satisfies(actual, wanted));
    }),
    { seed: 22, numRuns: 5000 },
  );
});
