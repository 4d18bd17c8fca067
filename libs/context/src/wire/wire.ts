import { infoOf, nameKey } from '#conditions';
import type { LayeredEnvironment } from '#environment';
import type { Decisions } from '../decide/decisions.js';
import type { Definition } from '../define/definition.js';
import type { Bean, Wrapper } from '../expand/expansion.js';
import type { Graph, Need } from './graph.js';
import { Linker } from './linker.js';
import type { Node, OpenNode } from './node.js';
import { validate } from './validate.js';

const BY_NOBODY: Need = { consumer: undefined, position: undefined };

/** The fourth stage: links each registered bean to those that it needs, and finds every fault in that graph. */
export function wire(decisions: Decisions, environment: () => LayeredEnvironment, parent: Graph | undefined): Graph {
  const { registered, indexes, wrappers } = decisions;
  const linker = new Linker(indexes, environment, parent);

  // Every node has to be there before any can be linked to it.
  const originals = registered.map((bean) => linker.addNode(bean, bean.definition));
  const wrapping = wrappers.flatMap((wrapper) => wrap(linker, registered, wrapper));
  registered.forEach((bean, at) => ((originals[at] as OpenNode).links = linksOf(linker, bean)));
  for (const link of wrapping) link();

  const nodes = wrapping.length ? registered.map((bean) => linker.nodeOf(bean)) : originals;
  validate(nodes, (fault) => linker.fail(fault));
  return {
    ...linker.takeFindings(),
    nodes,
    implicit: linker.implicit,
    notes: linker.notes,
    nodeOf: (bean) => linker.nodeOf(bean),
    link(dependencies, name) {
      return { nodes: linker.locateAll(dependencies, { kind: 'outside', name }), ...linker.takeFindings() };
    },
    find(dependency) {
      const node = linker.locate(dependency, BY_NOBODY);
      if (node?.bean) return node;
      const { faults } = linker.takeFindings();
      return node && !faults.length ? node : faults;
    },
  };
}

function linksOf(linker: Linker, bean: Bean): Node[] {
  const { name, dependencies, dependsOn } = bean.definition;
  const namesakes = name && linker.indexes[0]?.get(nameKey(name));
  if (namesakes && namesakes[1] === bean) linker.fail({ code: 'DUPLICATE_NAME', rivals: namesakes });

  const flaw = flawOf(bean.definition);
  if (!flaw) return linker.locateAll(dependsOn ? [...dependencies, ...dependsOn] : dependencies, bean);
  linker.fail({ code: 'INVALID_DEFINITION', consumer: bean, flaw });
  return [];
}

function flawOf({
  flaw,
  otherTypes,
  kind,
  provider,
  dependencies,
  scope,
}: Definition): Definition['flaw'] | 'no provider' | 'scope' {
  if (flaw) return flaw;
  if (otherTypes?.some((type) => !type)) return 'type';
  if ((kind !== 'value' && typeof provider !== 'function') || !Array.isArray(dependencies)) return 'no provider';
  if (scope !== 'singleton' && scope !== 'prototype' && scope !== 'request') return 'scope';
}

/** Puts a node in front of each bean that a wrapper is for, and gives functions that link those once all are there. */
function wrap(linker: Linker, beans: readonly Bean[], wrapper: Wrapper): (() => void)[] {
  return beans
    .filter(({ types, definition }) => wrapper.appliesTo(types, definition.tags))
    .map((bean) => {
      const inner: OpenNode = linker.nodeOf(bean);
      inner.isHidden = true;
      const provider = ([value, ...others]: unknown[]): unknown => wrapper.wrap(value, infoOf(bean), ...others);
      const outer = linker.addNode(bean, { kind: 'step', provider, isAwaited: true });
      return () => (outer.links = [inner, ...linker.locateAll(wrapper.dependencies, bean)]);
    });
}
