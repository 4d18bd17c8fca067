import type { Wiring } from './graph.js';
import type { Node, Writable } from './node.js';

/** A dense graph has a loop at nearly every link, and each fault copies the path. */
const MAX_CYCLES = 100;

/** Finds cycles, and singletons that would capture a request's bean. It goes depth first, with a stack of its own. */
export function validate(nodes: readonly Node[], wiring: Pick<Wiring, 'fail'>): void {
  /** By id. A node that is not here is unvisited. */
  const states: ('on path' | 'done' | undefined)[] = [];
  const path: Node[] = [];
  /** By id, for a node that waits on the path, the link at which to go on. */
  const resumeAt: number[] = [];
  let cycles = 0;

  /** Checks a node's links, and gives the first that has to be visited before it can go on. */
  function visit(node: Writable<Node>): Node | undefined {
    const { id, links, generation } = node;
    states[id] = 'on path';
    if (node.scope === 'request' || node.readsRequest) node.requestLink = node;

    for (let at = resumeAt[id] ?? 0; at < links.length; at++) {
      const link = links[at] as Node;
      // An ancestor's node has been validated with its own context.
      const state = link.generation === generation ? states[link.id] : 'done';
      if (!state) {
        resumeAt[id] = at;
        path.push(node);
        return link;
      }
      if (state === 'done') node.requestLink ??= link.requestLink && link;
      else if (cycles++ < MAX_CYCLES) wiring.fail({ code: 'DEPENDENCY_CYCLE', path: [...path, node, link] });
    }
    states[id] = 'done';
    if (node.requestLink && node.scope === 'singleton') {
      wiring.fail({ code: 'SCOPE_MISMATCH', singleton: node, link: node.requestLink });
      node.requestLink = undefined;
    }
  }

  nodes.forEach((root) => {
    for (let node = states[root.id] ? undefined : root; node;) node = visit(node) ?? path.pop();
  });
}
