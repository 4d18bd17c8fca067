import { components } from '#conditions';
import { append } from '#environment';
import type { Graph, GraphNode } from './model.js';

export interface Cell {
  readonly column: number;
  readonly row: number;
}

export interface Layout {
  /** One for each node. */
  readonly cells: readonly Cell[];
  /** Each has a row to itself, above its band of beans. */
  readonly headings: readonly { readonly title: string; readonly row: number }[];
  readonly columns: number;
  readonly rows: number;
}

const BANDS: readonly { readonly title: string; readonly has: (node: GraphNode) => boolean }[] = [
  { title: 'The application', has: ({ skipped, isOwn }) => !skipped && isOwn },
  { title: 'Supplied by starters, or by a parent context', has: ({ skipped, isOwn }) => !skipped && !isOwn },
];

/**
 * Places each registered bean to the left of all that it needs, and near the beans that need it. The application's own
 * are in the top band, and the skipped ones fill rows at the bottom.
 */
export function layOut({ nodes, edges }: Graph): Layout {
  const users = new Map<number, number[]>();
  const usersOf = (at: number): number[] => users.get(at) ?? [];
  for (const { from, to, lazy } of edges) if (!lazy) append(users, to, from);
  const where = (test: (node: GraphNode) => boolean): number[] => nodes.flatMap((node, at) => (test(node) ? at : []));

  // A layer that is higher than this takes more columns, so that a large graph keeps the shape of a screen.
  const highest = Math.max(12, Math.ceil(Math.sqrt(nodes.length * 3)));
  const layers = layersOf(
    where(({ skipped }) => !skipped),
    usersOf,
  );
  const cells: Cell[] = [];
  const pull = (at: number): number =>
    usersOf(at).reduce((sum, user) => sum + (cells[user]?.row ?? 0), 0) / (usersOf(at).length || 1);

  const headings: { title: string; row: number }[] = [];
  let columns = 0;
  let rows = 0;
  for (const { title, has } of BANDS) {
    const inBand = new Set(where(has));
    if (!inBand.size) continue;
    headings.push({ title, row: rows });
    const top = rows + 1;
    columns = 0;
    for (const layer of layers) {
      const members = layer.filter((at) => inBand.has(at)).sort((a, b) => pull(a) - pull(b) || a - b);
      for (const [place, at] of members.entries())
        cells[at] = { column: columns + Math.floor(place / highest), row: top + (place % highest) };
      rows = Math.max(rows, top + Math.min(members.length, highest));
      columns += Math.ceil(layer.length / highest);
    }
  }

  const skipped = [...where((node) => node.skipped && node.isOwn), ...where((node) => node.skipped && !node.isOwn)];
  if (!skipped.length) return { cells, headings, columns, rows };
  const across = Math.max(columns, 3, Math.ceil(skipped.length / highest));
  headings.push({ title: 'Skipped', row: rows });
  for (const [place, at] of skipped.entries())
    cells[at] = { column: place % across, row: rows + 1 + Math.floor(place / across) };
  return { cells, headings, columns: across, rows: rows + 1 + Math.ceil(skipped.length / across) };
}

/** Each bean is in the first layer after those of all its users. */
function layersOf(beans: number[], usersOf: (at: number) => number[]): number[][] {
  const depths = new Map<number, number>();
  const layers: number[][] = [];
  for (const at of components(beans, usersOf).flat()) {
    const depth = usersOf(at).reduce((deepest, user) => Math.max(deepest, (depths.get(user) ?? -1) + 1), 0);
    depths.set(at, depth);
    (layers[depth] ??= []).push(at);
  }
  return layers;
}
