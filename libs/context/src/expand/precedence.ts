import type { Expansion } from './expansion.js';
import type { ConfigurationNode } from './node.js';

/**
 * The nodes in order of precedence: each before what it imports, and deferred results last. One that is imported
 * twice takes its first place, except that a direct import of the context keeps its own.
 */
export function inPrecedence({ root, sections }: Expansion): ConfigurationNode[] {
  const direct = new Set(root.children);
  const ordered = new Set([root]);
  for (const top of [root.children, ...sections].flat()) {
    const stack = [top];
    for (let node; (node = stack.pop());) {
      if (ordered.has(node)) continue;
      ordered.add(node);
      for (const child of node.children.toReversed()) if (!direct.has(child)) stack.push(child);
    }
  }
  return [...ordered];
}
