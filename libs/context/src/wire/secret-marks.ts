import type { LayeredEnvironment } from '#environment';
import type { Dependency } from '../define/dependency.js';
import type { Graph, Locator } from './graph.js';

/** A mark holds for every reader of a key, so a shape makes its marks even if the graph has not bound it. */
export function markSecrets(
  dependencies: readonly Dependency[],
  bound: Graph['implicit'],
  environment: LayeredEnvironment,
): void {
  const all = new Set(dependencies);
  for (const dependency of all) {
    // A class may have static members of any name.
    const locator: Partial<Locator> = typeof dependency === 'object' ? Object(dependency) : {};
    for (const inner of locator.inner ?? []) all.add(inner);
    if (!bound.has(dependency)) locator.markSecrets?.(environment);
  }
}
