import type { LayeredEnvironment } from '#environment';
import type { Dependency } from '../define/dependency.js';
import type { Graph } from './graph.js';
import { asLocator, withInner } from './inner.js';

/** A mark holds for every reader of a key, so a shape makes its marks even if the graph has not bound it. */
export function markSecrets(
  dependencies: readonly Dependency[],
  bound: Graph['implicit'],
  environment: LayeredEnvironment,
): void {
  for (const dependency of withInner(dependencies)) {
    if (!bound.has(dependency)) asLocator(dependency).markSecrets?.(environment);
  }
}
