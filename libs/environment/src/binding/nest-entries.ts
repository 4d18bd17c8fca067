import type { MapEntry } from './maps.js';

/** Nests values by their paths. Where a key is both a value and a parent, the value goes under the name `''`. */
export function nestEntries(values: readonly (readonly [MapEntry, unknown])[]): Record<string, unknown> {
  type Tree = Map<string, Tree | { value: unknown }>;
  const root: Tree = new Map();
  for (const [{ path }, value] of values.toSorted(([a], [b]) => b.path.length - a.path.length)) {
    let tree = root;
    for (const part of path.slice(0, -1)) {
      if (!tree.has(part)) tree.set(part, new Map());
      tree = tree.get(part) as Tree;
    }
    const name = path.at(-1) ?? '';
    const existing = tree.get(name);
    if (existing instanceof Map) existing.set('', { value });
    else tree.set(name, { value });
  }
  // Object.fromEntries defines properties, so a key named __proto__ is an ordinary one.
  const toObject = (tree: Tree): Record<string, unknown> =>
    Object.fromEntries(Array.from(tree, ([name, item]) => [name, item instanceof Map ? toObject(item) : item.value]));
  return toObject(root);
}
