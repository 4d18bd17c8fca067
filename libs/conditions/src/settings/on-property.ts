import { toBoolean, variableFor, type LayeredEnvironment } from '#environment';
import type { Condition } from '../model/condition.js';
import { plainCondition } from '../rule.js';

export interface PropertyOptions {
  /** Put in front of each key. */
  readonly prefix?: string;
  /** The value to look for, in any letter case. Without it, any value but a false one will do. */
  readonly havingValue?: string | number | boolean;
  /** Whether an unset key passes. */
  readonly matchIfMissing?: boolean;
}

/**
 * Holds when each key is set and is not `false`, `no`, `off` or `0`. A blank value counts as unset.
 * The reason never shows the actual value.
 */
export function onProperty(key: string | readonly string[], options: PropertyOptions = {}): Condition {
  const prefix = (options.prefix ?? '').trim().replace(/[^.]$/, '$&.');
  const names = [key].flat();
  const keys = names.map((name) => prefix + name);
  const wanted = String(options.havingValue ?? '').trim();
  const meaningOf = (text: string): boolean | string => toBoolean(text) ?? text.toLowerCase();
  const fits = (value: string): boolean =>
    wanted ? meaningOf(value) === meaningOf(wanted) : toBoolean(value) !== false;

  return plainCondition(
    {
      kind: 'property',
      keys,
      expected: wanted || undefined,
      identity: JSON.stringify(['property', keys, wanted, !!options.matchIfMissing]),
      label: `onProperty(${keys.join(', ')}${wanted && `=${wanted}`})`,
    },
    ({ environment }) => {
      if (!names.length || !names.every(Boolean)) throw new TypeError('it lacks a key. Name one.');
      const checks = keys.map((name) => {
        const value = environment.get(name)?.trim();
        if (!value) {
          const why = value === undefined ? '' : `, as it is blank (${environment.origin(name)})`;
          return { name, match: !!options.matchIfMissing, unset: true, message: `property ${name} is not set${why}` };
        }
        const match = fits(value);
        const state = wanted ? `${match ? 'is' : 'is not'} ${wanted}` : match ? 'is set' : 'is switched off';
        return { name, match, message: `property ${name} ${state} (${environment.origin(name)})` };
      });
      const failed = checks.filter((check) => !check.match);
      const telling = [failed.filter((check) => check.unset), failed].find((list) => list.length) ?? checks;
      return {
        match: !failed.length,
        message: telling.map((check) => check.message).join('; '),
        remedy: `Set ${failed.map(({ name }) => howToSet(environment, name, wanted)).join(' and ')}`,
      };
    },
  );
}

/** A variable is of no use against what beats variables. */
function howToSet(environment: LayeredEnvironment, key: string, wanted: string): string {
  const { originKind = '', origin } = environment.find(key) ?? {};
  const value = wanted && `=${wanted}`;
  return ['option', 'argument', 'json'].includes(originKind)
    ? `${key}${value} in ${origin}`
    : variableFor(environment, key) + value;
}
