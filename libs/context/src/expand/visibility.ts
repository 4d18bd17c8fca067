import { components } from '#conditions';
import { BeanbootError } from '#environment';
import type { ConfigurationNode } from './node.js';

/**
 * Gives each node a stretch of numbers that starts with its own beans and goes on with those of all that it alone
 * imports: its subtree in the dominator tree of the imports. A condition on the node does not see that stretch.
 */
export function numberNodes(nodes: readonly ConfigurationNode[]): void {
  const importersFirst = components(nodes, (node) => node.needs).map(soleMember);
  const tree = new Map<ConfigurationNode, Branch>();
  for (const node of importersFirst) {
    const parent = node.needs.length
      ? node.needs.map((importer) => tree.get(importer)!).reduce(commonAncestor)
      : undefined;
    const own = node.definitions.length;
    tree.set(node, { parent, depth: parent ? parent.depth + 1 : 0, size: own, next: own });
  }
  for (const { parent, size } of [...tree.values()].reverse()) if (parent) parent.size += size;
  for (const [node, branch] of tree) {
    node.from = branch.parent?.next ?? 0;
    node.to = node.from + branch.size;
    branch.next += node.from;
    if (branch.parent) branch.parent.next = node.to;
  }
}

interface Branch {
  readonly parent: Branch | undefined;
  readonly depth: number;
  /** How many beans the subtree has, and the first number that no child has taken. */
  size: number;
  next: number;
}

function commonAncestor(a: Branch, b: Branch): Branch {
  while (a !== b) {
    if (a.depth > b.depth) a = a.parent!;
    else b = b.parent!;
  }
  return a;
}

function soleMember(component: ConfigurationNode[]): ConfigurationNode {
  let node = component[0]!;
  if (component.length === 1 && !node.needs.includes(node)) return node;
  const members = new Set(component);
  const walked = new Set<ConfigurationNode>();
  while (!walked.has(node)) {
    walked.add(node);
    node = node.needs.find((importer) => members.has(importer))!;
  }
  const path = [...walked];
  const loop = [node, ...path.slice(path.indexOf(node)).reverse()].map(({ name }) => name);
  throw new BeanbootError(
    'IMPORT_CYCLE',
    `Configurations import each other in a loop.\n  ${loop.join(' -> ')}\n  Move what they share into a configuration of its own.`,
  );
}
