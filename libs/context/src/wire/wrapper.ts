import type { Dependency } from '../define/dependency.js';
import type { Bean, Wrapper } from '../expand/expansion.js';
import type { Linker, Linking } from './linker.js';
import type { Node } from './node.js';

/** The inside of a wrapper. */
export interface Wrapping extends Wrapper {
  readonly dependencies: readonly Dependency[];
  /** Puts a node in front of each bean that it is for. */
  addNodes(linker: Linker, beans: readonly Bean[]): void;
}

/** Gets a bean's instance, and then those of the wrapper's dependencies. */
export type Wrap = (bean: Bean, values: unknown[]) => unknown;

const BY_PROCESSOR = { kind: 'outside', name: 'A processor of every bean' } as const;

/** Without `appliesTo`, it is for every bean but those that its own dependencies are built from. */
export function createWrapper(
  appliesTo: ((bean: Bean) => boolean) | undefined,
  dependencies: readonly Dependency[],
  wrap: Wrap,
): Wrapper {
  function addNodes(linker: Linker, beans: readonly Bean[]): void {
    let spared: Set<Node> | undefined;
    const isSpared = (node: Node): boolean => {
      if (!spared) addAllBehind(linker, linker.locateAll(dependencies, BY_PROCESSOR), (spared = new Set()));
      return spared.has(node);
    };

    for (const bean of appliesTo ? beans.filter(appliesTo) : beans) {
      const inner = linker.nodeOf(bean);
      linker.addNode(bean, (outer): Linking => {
        if (!appliesTo && isSpared(outer)) {
          return { recipe: { kind: 'wrapper', provider: ([value]: unknown[]) => value }, links: [inner] };
        }
        return {
          recipe: { kind: 'wrapper', provider: (values: unknown[]) => wrap(bean, values) },
          links: [inner, ...linker.locateAll(dependencies, appliesTo ? bean : BY_PROCESSOR)],
        };
      });
    }
  }
  return { dependencies, addNodes } as Wrapping;
}

/** A node is added before it is linked, so that the wrapper which is asking finds its own nodes there. */
function addAllBehind(linker: Linker, nodes: readonly Node[], reached: Set<Node>): void {
  for (const node of nodes) reached.add(node);
  for (const node of reached) {
    linker.link(node);
    for (const link of node.links) reached.add(link);
  }
}
