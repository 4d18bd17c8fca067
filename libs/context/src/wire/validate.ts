import type { Fault } from './fault.js';
import type { Node, OpenNode } from './node.js';

/** A dense graph has a loop at nearly every link, and each fault copies the path. */
const MAX_CYCLES = 100;

/** Finds cycles, and singletons that would capture a request's bean. It goes depth first, with a stack of its own. */
export function validate(nodes: ReadonlySet<OpenNode>, fail: (node: Node, fault: Fault) => void): void {
  /** A node that is not here is unvisited. */
  const states = new Map<Node, 'on path' | 'done'>();
  const path: OpenNode[] = [];
  /** For a node that waits on the path, the link at which to go on. */
  const resumeAt = new Map<Node, number>();
  let cycles = 0;

  /** Checks a node's links, and gives the first that has to be visited before it can go on. */
  function visit(node: OpenNode): OpenNode | undefined {
    const { links } = node;
    states.set(node, 'on path');
    if (node.scope === 'request' || node.readsRequest) node.requestLink = node;

    for (let at = resumeAt.get(node) ?? 0; at < links.length; at++) {
      const link = links[at] as OpenNode;
      const state = link.isFinished ? 'done' : states.get(link);
      if (!state) {
        resumeAt.set(node, at);
        path.push(node);
        return link;
      }
      if (state === 'done') node.requestLink ??= link.requestLink && link;
      else if (cycles++ < MAX_CYCLES) fail(node, { code: 'DEPENDENCY_CYCLE', path: [...path, node, link] });
    }
    states.set(node, 'done');
    if (node.requestLink && node.scope === 'singleton') {
      fail(node, { code: 'SCOPE_MISMATCH', singleton: node, link: node.requestLink });
      node.requestLink = undefined;
    }
  }

  nodes.forEach((root) => {
    for (let node = states.has(root) ? undefined : root; node;) node = visit(node) ?? path.pop();
  });
}
