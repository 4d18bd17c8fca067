import { rootOf } from '#environment';
import type { Condition } from '../model/condition.js';
import { plainCondition } from '../rule.js';

/** Holds when every file or folder exists. Paths may have placeholders, and start from the application's root. */
export function onResource(...paths: readonly string[]): Condition {
  return plainCondition(
    { kind: 'resource', keys: paths, label: `onResource(${paths.join(', ')})` },
    ({ environment }) => {
      if (!paths.length) throw new TypeError('it lacks a path. Name one.');
      const { existsSync } = process.getBuiltinModule('fs');
      const { resolve } = process.getBuiltinModule('path');
      const absent = paths.filter((path) => {
        const { value } = environment.read({ key: '', value: path, origin: '' }, true);
        if (value.startsWith('file://')) return !existsSync(new URL(value));
        return !value || !existsSync(resolve(rootOf(environment), value.replace(/^file:/, '')));
      });
      return absent.length
        ? { match: false, message: `${absent.join(', ')} was not found`, remedy: `Create ${absent.join(' and ')}` }
        : { match: true, message: `${paths.join(', ')} was found` };
    },
  );
}
