import { components } from '#conditions';
import { append } from '#environment';
import type { Graph } from './model.js';

export interface Cell {
  readonly column: number;
  readonly row: number;
}

/**
 * Places each registered bean in a column to the left of all that it needs, and near the beans that need it. The
 * skipped ones fill rows beneath.
 */
export function layOut({ nodes, edges }: Graph): Cell[] {
  const users = new Map<number, number[]>();
  const usersOf = (at: number): number[] => users.get(at) ?? [];
  for (const { from, to, lazy } of edges) if (!lazy) append(users, to, from);
  const all = [...nodes.keys()];

  const depths = new Map<number, number>();
  const columns: number[][] = [];
  for (const at of components(
    all.filter((it) => !nodes[it]?.skipped),
    usersOf,
  ).flat()) {
    const depth = usersOf(at).reduce((deepest, user) => Math.max(deepest, (depths.get(user) ?? -1) + 1), 0);
    depths.set(at, depth);
    (columns[depth] ??= []).push(at);
  }

  const cells: Cell[] = [];
  const pull = (at: number): number =>
    usersOf(at).reduce((sum, user) => sum + (cells[user]?.row ?? 0), 0) / (usersOf(at).length || 1);
  columns.forEach((members, column) => {
    members.sort((a, b) => pull(a) - pull(b) || a - b).forEach((at, row) => (cells[at] = { column, row }));
  });

  const top = columns.reduce((tallest, members) => Math.max(tallest, members.length + 1), 0);
  const across = Math.min(Math.max(columns.length, 3), 5);
  all
    .filter((at) => nodes[at]?.skipped)
    .forEach((at, place) => (cells[at] = { column: place % across, row: top + Math.floor(place / across) }));
  return cells;
}
