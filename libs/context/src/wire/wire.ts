import { nameKey, visibleIn } from '#conditions';
import type { LayeredEnvironment } from '#environment';
import type { Decisions } from '../decide/decisions.js';
import type { Definition } from '../define/definition.js';
import type { Bean } from '../expand/expansion.js';
import type { Findings, Graph } from './graph.js';
import { Linker, sumOf } from './linker.js';
import { reachedFrom, successorsOf, type Node, type OpenNode } from './node.js';
import { markSecrets } from './secret-marks.js';
import { validate } from './validate.js';
import type { Wrapping } from './wrapper.js';

/** The fourth stage: links the roots to all that they need, and finds every fault in that part of the graph. */
export function wire(
  decisions: Decisions,
  roots: readonly Bean[],
  environment: LayeredEnvironment,
  parent: Graph | undefined,
): Graph {
  const { beans, registered } = decisions;
  const wrappers = decisions.applied.wrappers as readonly Wrapping[];
  const linker = new Linker(decisions, environment, parent);
  const nodesOf = (some: readonly Bean[]): Node[] => some.map((bean) => linker.nodeOf(bean));

  // Every node has to be there before any can be linked to it.
  for (const bean of registered)
    linker.addNode(bean, () => ({ recipe: bean.definition, links: linksOf(linker, bean) }));
  for (const wrapper of wrappers) wrapper.addNodes(linker, registered);
  const findings = finish(linker, nodesOf(roots));
  // They are the graph's own from now on, and nobody is told of them again.
  linker.findings.clear();

  const entryPoints: Graph['entryPoints'][number][] = [];
  const graph: Graph = {
    entryPoints,
    ...findings,
    nodes: nodesOf(registered),
    get linkedCount() {
      return linker.linkedCount;
    },
    implicit: linker.implicit,
    notesFor: (expansion, occasion) => [...linker.noters].flatMap((noter) => noter(graph, expansion, occasion)),
    beansUnder: (key) => visibleIn(decisions.indexes, key),
    markSecretsOf: (dependencies) => markSecrets(dependencies, linker.implicit, environment),
    link(dependencies, name) {
      const located = linker.collect(() => linker.locateAll(dependencies, { kind: 'outside', name }));
      entryPoints.push({ name, nodes: located.result });
      return { nodes: located.result, ...sumOf([located, finish(linker, located.result)]) };
    },
    find(dependency) {
      const { result: node, faults } = linker.collect(() => linker.locate(dependency, {}));
      if (!node || faults.length) return faults;
      const behind = finish(linker, [node]).faults;
      return behind.length ? behind : node;
    },
    nodeOf(bean) {
      const node = linker.nodeOf(bean);
      const [fault] = finish(linker, [node]).faults;
      if (!fault) return node;
      throw environment.safeError(fault.code, `${bean.name} cannot be wired. Run \`beanboot check\` to see why.`);
    },
  };
  graph.markSecretsOf([
    ...beans.flatMap(({ definition: { dependencies, dependsOn } }) => [dependencies, dependsOn ?? []].flat()),
    ...wrappers.flatMap(({ dependencies }) => dependencies),
  ]);
  return graph;
}

/** Links and validates what the roots lead to, as far as that is not done, and gives the findings about all of it. */
function finish(linker: Linker, roots: readonly Node[]): Findings {
  // An ancestor's node has been finished by its own graph.
  const isOpen = (node: Node): node is OpenNode => !(node as OpenNode).isFinished;
  const open = new Set(roots.filter(isOpen));
  for (const node of open) {
    linker.link(node);
    for (const next of successorsOf(node)) if (isOpen(next)) open.add(next);
  }
  validate(open, (node, fault) => linker.note(node, { faults: [fault], checks: [] }));
  for (const node of open) node.isFinished = true;

  const reached = new Set(linker.findings.size ? reachedFrom(roots) : []);
  return sumOf([...linker.findings].flatMap(([node, findings]) => (reached.has(node) ? findings : [])));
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
