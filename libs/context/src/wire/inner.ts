import type { Dependency } from '../define/dependency.js';
import type { Locator } from './graph.js';

/** A class may have static members of any name, so only an object is asked. */
export function asLocator(dependency: Dependency): Partial<Locator> {
  return typeof dependency === 'object' ? Object(dependency) : {};
}

/** Some dependencies, and all that they are made from. */
export function withInner(dependencies: readonly Dependency[]): Set<Dependency> {
  const all = new Set(dependencies);
  for (const dependency of all) for (const inner of asLocator(dependency).inner ?? []) all.add(inner);
  return all;
}
