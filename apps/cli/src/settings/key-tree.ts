import { kebabCase, rulesOf, type Rules, type Shape } from '#environment';

/** A key, with the keys under it by their names in kebab case. */
export interface KeyTree {
  readonly members: Map<string, KeyTree>;
  /** Those of the setting, if the key is one. */
  rules?: Rules;
  /** Whether a shape says which keys lie under it, so that any other is a slip. */
  isDeclared?: boolean;
  /** Whether something reads the key without a shape, as a condition or a placeholder does. */
  isRead?: boolean;
}

export function emptyTree(): KeyTree {
  return { members: new Map() };
}

/** The tree at a dotted key, which is added if need be. */
export function treeAt(tree: KeyTree, key: string): KeyTree {
  const plain = (name: string): string => name.replaceAll('-', '');
  for (const name of kebabCase(key).split('.').filter(Boolean)) {
    const [, known] = [...tree.members].find(([other]) => plain(other) === plain(name)) ?? [];
    const member = known ?? emptyTree();
    if (!known) tree.members.set(name, member);
    tree = member;
  }
  return tree;
}

/** Of two shapes for one setting, the first stays. */
export function addShape(tree: KeyTree, shape: Shape): KeyTree {
  const rules = rulesOf(shape);
  if (rules) tree.rules ??= rules;
  else {
    tree.isDeclared = true;
    for (const [name, member] of Object.entries(shape)) addShape(treeAt(tree, name), member);
  }
  return tree;
}

/** By name, so that what is written from a tree does not depend on what is installed. */
export function membersOf({ members }: KeyTree): [string, KeyTree][] {
  return [...members].sort(([a], [b]) => (a < b ? -1 : 1));
}
