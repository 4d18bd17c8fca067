import { activeProfiles, matchesProfiles } from '#environment';
import type { Condition } from '../model/condition.js';
import { plainCondition } from '../rule.js';

/**
 * Holds when any of the expressions does. An expression has profile names, `!`, `&`, `|` and brackets.
 *
 * @example
 * onProfile('prod & !eu', 'staging')
 */
export function onProfile(...expressions: readonly string[]): Condition {
  const wanted = expressions.join(', ');
  return plainCondition({ kind: 'profile', keys: expressions, label: `onProfile(${wanted})` }, ({ environment }) => {
    const active = activeProfiles(environment);
    const match = matchesProfiles(expressions, active);
    return {
      match,
      message: `the active profiles (${active.join(', ')}) ${match ? 'match' : 'do not match'} ${wanted}`,
      remedy: `Activate profiles that match ${wanted}`,
    };
  });
}
