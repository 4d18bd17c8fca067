import type { Environment, Properties } from 'beanboot';
import { variableFor } from 'beanboot/starter-kit';

/** A source's values under its prefix. A name that is a variable's counts without the `envPrefix`, as the variable would. */
export function withKeys(values: Properties, prefix: string | undefined, environment: Environment): Properties {
  const start = variableFor(environment, '');
  const unprefixed = Object.entries(values).flatMap(([name, value]) =>
    start && name.startsWith(start) ? [[name.slice(start.length), value] as const] : [],
  );
  const all = { ...values, ...Object.fromEntries(unprefixed) };
  return prefix ? { [prefix]: all } : all;
}
