import { components } from '#conditions';
import type { Graph } from '../wire/graph.js';
import { successorsOf, type Node } from '../wire/node.js';
import type { Home } from './build.js';
import type { Held } from './owner.js';

const ranksByGraph = /* @__PURE__ */ new WeakMap<Graph, { size: number; ranks: Map<Node, number> }>();

/** Moves what is reached lazily ahead of its holder. Within a cycle, the order of creation stands. */
export function arrangeByLinks({ graph, ancestry, relatives }: Home, instances: Held[]): void {
  if (!relatives.hasLazyLinks || instances.length < 2) return;
  const size = ancestry.reduce((sum, home) => sum + home.graph.linkedCount, 0);
  const known = ranksByGraph.get(graph);
  // A graph may have grown since.
  const ranks = known?.size === size ? known.ranks : ranksOf(ancestry.toReversed().flatMap((home) => home.graph.nodes));
  ranksByGraph.set(graph, { size, ranks });
  instances.sort((a, b) => (ranks.get(a.node) ?? -1) - (ranks.get(b.node) ?? -1));
}

function ranksOf(nodes: readonly Node[]): Map<Node, number> {
  const groups = components(nodes, successorsOf);
  return new Map(groups.flatMap((group, rank) => group.map((node) => [node, rank] as const)));
}
