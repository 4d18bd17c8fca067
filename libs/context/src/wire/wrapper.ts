import type { Dependency } from '../define/dependency.js';
import type { Bean, Wrapper } from '../expand/expansion.js';
import type { Linker } from './linker.js';
import type { Node, Writable } from './node.js';

/** The inside of a wrapper. */
export interface Wrapping extends Wrapper {
  /** Puts a node in front of each bean that it is for, and gives functions that link those once all are there. */
  addNodes(linker: Linker, beans: readonly Bean[]): (() => void)[];
}

/** Gets a bean's instance, and then those of the wrapper's dependencies. */
export type Wrap = (bean: Bean, values: unknown[]) => unknown;

/** Without `appliesTo`, it is for every bean but those that its own dependencies are built from. */
export function createWrapper(
  appliesTo: ((bean: Bean) => boolean) | undefined,
  dependencies: readonly Dependency[],
  wrap: Wrap,
): Wrapper {
  const addNodes: Wrapping['addNodes'] = (linker, beans) => {
    let spared: Set<Node> | undefined;
    const isSpared = (node: Node): boolean => {
      if (!spared) addAllBehind(linker.locateAll(dependencies, BY_PROCESSOR), (spared = new Set()));
      return spared.has(node);
    };

    return (appliesTo ? beans.filter(appliesTo) : beans).map((bean) => {
      const inner: Writable<Node> = linker.nodeOf(bean);
      inner.isHidden = true;
      let isWrapping = false;
      const recipe = {
        kind: 'internal' as const,
        isAwaited: true,
        provider(values: unknown[]): unknown {
          const result = isWrapping ? wrap(bean, values) : values[0];
          // A bean that is itself a promise stays one.
          recipe.isAwaited = result !== values[0];
          return result;
        },
      };
      const outer: Writable<Node> = linker.addNode(bean, recipe);
      outer.links = [inner];

      let isLinked = false;
      outer.linkNow = () => {
        if (isLinked) return;
        isLinked = true;
        isWrapping = !!appliesTo || !isSpared(outer);
        if (isWrapping) outer.links = [inner, ...linker.locateAll(dependencies, appliesTo ? bean : BY_PROCESSOR)];
      };
      return outer.linkNow;
    });
  };
  return { addNodes } as Wrapping;
}

const BY_PROCESSOR = { kind: 'outside', name: 'A processor of every bean' } as const;

/** A node is added before it is linked, so that the wrapper which is asking finds its own nodes there. */
function addAllBehind(nodes: readonly Node[], reached: Set<Node>): void {
  for (const node of nodes) reached.add(node);
  for (const node of reached) {
    node.linkNow?.();
    for (const link of node.links) reached.add(link);
  }
}
