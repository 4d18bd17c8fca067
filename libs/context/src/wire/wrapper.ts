import type { Dependency } from '../define/dependency.js';
import type { Bean, Wrapper } from '../expand/expansion.js';
import type { Linker } from './linker.js';
import type { Node, Writable } from './node.js';

/** The inside of a wrapper. */
export interface Wrapping extends Wrapper {
  /** Puts a node in front of each bean that it is for, and gives functions that link those once all are there. */
  addNodes(linker: Linker, beans: readonly Bean[]): (() => void)[];
}

/** `wrap` gets a bean's instance, and then those of the dependencies. */
export function createWrapper(
  appliesTo: (bean: Bean) => boolean,
  dependencies: readonly Dependency[],
  wrap: (bean: Bean, values: unknown[]) => unknown,
): Wrapper {
  const addNodes: Wrapping['addNodes'] = (linker, beans) =>
    beans.filter(appliesTo).map((bean) => {
      const inner: Writable<Node> = linker.nodeOf(bean);
      inner.isHidden = true;
      const provider = (values: unknown[]): unknown => wrap(bean, values);
      const outer = linker.addNode(bean, { kind: 'step', provider, isAwaited: true });
      return () => (outer.links = [inner, ...linker.locateAll(dependencies, bean)]);
    });
  return { addNodes } as Wrapping;
}
