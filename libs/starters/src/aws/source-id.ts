import type { Environment } from 'beanboot';

/**
 * The id or path of a source, with its placeholders filled. An optional source may have none, as on one's own machine.
 * Taken as it is, a blank path would be that of every parameter.
 */
export function idOf(given: string | undefined, environment: Environment, isOptional = false): string | undefined {
  const [, key] = /^\$\{([\w.-]+)\}\/?$/.exec(given ?? '') ?? [];
  if (isOptional && key && environment.get(key) === undefined) return;

  const id = environment.expand(given ?? '').trim();
  // A slash that follows a blank placeholder was not meant for the root.
  const isBlank = !id || (id === '/' && !!given?.endsWith('}/'));
  if (!isBlank) return id;
  if (!isOptional) throw new Error('Its id or path is blank. Give it one, or pass { optional: true } to skip it.');
}
