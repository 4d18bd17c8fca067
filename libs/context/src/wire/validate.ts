import type { WiringFault } from './fault.js';
import type { Node, OpenNode } from './node.js';

/** A dense graph has a loop at nearly every link, and each fault copies the path. */
const MAX_CYCLES = 100;

/** Finds cycles, and singletons that would capture a request's bean. It goes depth first, with a stack of its own. */
export function validate(nodes: readonly Node[], fail: (fault: WiringFault) => void): void {
  /** By id. A node that is not here is unvisited. */
  const states: ('on path' | 'done' | undefined)[] = [];
  const path: Node[] = [];
  /** For each node on the path, the link to follow next. */
  const nextLinks: number[] = [];
  let cycles = 0;

  const enter = (node: Node): void => {
    states[node.id] = 'on path';
    path.push(node);
    nextLinks.push(0);
  };

  nodes.forEach((root) => {
    if (!states[root.id]) enter(root);
    while (path.length) {
      const top = path.length - 1;
      const node = path[top] as Node;
      const link = node.links[(nextLinks[top] as number)++];
      if (!link) {
        states[node.id] = 'done';
        path.pop();
        nextLinks.pop();
        noteRequestLink(node, fail);
      } else if (link.depth === node.depth) {
        // An ancestor's node has been validated with its own context.
        if (!states[link.id]) enter(link);
        else if (states[link.id] === 'on path' && cycles++ < MAX_CYCLES)
          fail({ code: 'DEPENDENCY_CYCLE', path: [...path, link] });
      }
    }
  });
}

function noteRequestLink(node: OpenNode, fail: (fault: WiringFault) => void): void {
  const requestLink = node.scope === 'request' || node.readsRequest ? node : node.links.find(needsRequest);
  if (node.scope !== 'singleton') node.requestLink = requestLink;
  else if (requestLink) fail({ code: 'SCOPE_MISMATCH', singleton: node, link: requestLink });
}

function needsRequest({ requestLink }: Node): boolean {
  return requestLink !== undefined;
}
