import { rootOf } from '#environment';
import { isInstalled } from '#installed';
import type { Condition, Verdict } from '../model/condition.js';
import { plainCondition } from '../rule.js';

/** Holds when every package is installed, as seen from the application's root. None is loaded. */
export function onModule(...ids: readonly string[]): Condition {
  return modules('onModule', true, ids);
}

/** Holds when none of the packages is installed. */
export function onMissingModule(...ids: readonly string[]): Condition {
  return modules('onMissingModule', false, ids);
}

/** The package that an import names: `@scope/name` for `@scope/name/part`. */
export function packageOf(id: string): string {
  return id.split('/', id.startsWith('@') ? 2 : 1).join('/');
}

/** What `onModule` says when none of its packages is installed. */
export function absenceOf(ids: readonly string[]): Verdict & { readonly condition: string } {
  return { ...verdictOn(ids, ids, true), condition: `onModule(${ids.join(', ')})` };
}

function modules(name: string, wanted: boolean, ids: readonly string[]): Condition {
  return plainCondition(
    { kind: wanted ? 'module' : 'missing-module', keys: ids, label: `${name}(${ids.join(', ')})` },
    ({ environment }) => {
      if (!ids.length || ids.some((id) => !/^[@\w]/.test(id ?? '')))
        throw new TypeError('it takes package names, such as pg.');
      const present = (id: string): boolean =>
        environment.options.hasModule?.(id) ?? isInstalled(id, rootOf(environment));
      return verdictOn(
        ids,
        ids.filter((id) => present(id) !== wanted),
        wanted,
      );
    },
  );
}

function verdictOn(ids: readonly string[], against: readonly string[], wanted: boolean): Verdict {
  const match = !against.length;
  return {
    match,
    message: (match ? ids : against)
      .map((id) => `module ${id} is ${match === wanted ? '' : 'not '}installed`)
      .join('; '),
    remedy: wanted ? `Install ${against.map(packageOf).join(' and ')}` : undefined,
  };
}
