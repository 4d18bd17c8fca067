import { nameKey, visibleIn } from '#conditions';
import type { LayeredEnvironment } from '#environment';
import type { Decisions } from '../decide/decisions.js';
import { EMPTY, type Definition } from '../define/definition.js';
import type { Bean } from '../expand/expansion.js';
import type { Graph, InjectionPoint } from './graph.js';
import { Linker } from './linker.js';
import type { Node } from './node.js';
import { validate } from './validate.js';
import type { Wrapping } from './wrapper.js';

const BY_NOBODY: InjectionPoint = {};

/** The fourth stage: links each registered bean to those that it needs, and finds every fault in that graph. */
export function wire(decisions: Decisions, environment: () => LayeredEnvironment, parent: Graph | undefined): Graph {
  const { registered, applied } = decisions;
  const wrappers = (applied?.wrappers ?? EMPTY) as readonly Wrapping[];
  const linker = new Linker(decisions, environment, parent);

  // Every node has to be there before any can be linked to it.
  const originals = registered.map((bean) => linker.addNode(bean, bean.definition));
  const linkWrappers = wrappers.flatMap((wrapper) => wrapper.addNodes(linker, registered));
  originals.forEach((node, at) => (node.links = linksOf(linker, registered[at] as Bean)));
  for (const link of linkWrappers) link();
  const nodes = wrappers.length ? registered.map((bean) => linker.nodeOf(bean)) : originals;
  validate(nodes, linker);
  return graphOf(linker, nodes);
}

/** What `wire` is made of. Wiring on demand is handed these, as a chunk that imported them would split every bundle. */
export const WIRING_PARTS = { Linker, graphOf, linksOf, validate };

function graphOf(linker: Linker, nodes: readonly Node[]): Graph {
  return {
    nodes,
    ...linker.takeFindings(),
    implicit: linker.implicit,
    notesFor(expansion, occasion) {
      return [...linker.noters].flatMap((noter) => noter(this, expansion, occasion));
    },
    beansUnder: (key) => visibleIn(linker.decisions.indexes, key),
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
  const { dependencies, dependsOn } = bean.definition;
  for (const name of bean.givenNames) {
    const rivals = linker.decisions.indexes[0]?.get(nameKey(name));
    if (rivals?.[1] === bean) linker.fail({ code: 'DUPLICATE_NAME', name, rivals });
  }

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
