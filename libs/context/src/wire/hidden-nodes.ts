// What dependencies such as `all(T)` make their nodes with.
import { visibleIn, type Key } from '#conditions';
import type { Bean } from '../expand/expansion.js';
import type { InjectionPoint, Wiring } from './graph.js';
import { OpenNode, type Node, type Recipe } from './node.js';

type HiddenTraits = Partial<Pick<Node, 'scope' | 'links' | 'lazyTarget' | 'readsRequest'>>;

/** Makes a node that is no bean of the user's. */
export function addHiddenNode(
  wiring: Wiring,
  name: string,
  recipe: Recipe,
  { scope = 'prototype', ...more }: HiddenTraits = {},
): Node {
  const generation = wiring.decisions.indexes.length - 1;
  return Object.assign(new OpenNode(undefined, scope, recipe, generation, wiring.nodeCount++, name), more);
}

/** The registered beans under a key that the consumer can be given. */
export function beansFor({ decisions }: Wiring, key: Key, { consumer }: InjectionPoint): Bean[] {
  return visibleIn(decisions.indexes, key).filter((bean) => bean !== consumer);
}
