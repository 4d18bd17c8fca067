// This is loaded on unmet, and imports only types: see `WIRING_PARTS`.
import type { Findings, Graph } from './graph.js';
import type { Node, Writable } from './node.js';
import type { wire, WIRING_PARTS } from './wire.js';
import type { Wrapping } from './wrapper.js';

export type WireOnDemand = typeof wireOnDemand;

/**
 * The fourth stage under lazy initialization. A bean is linked, and its settings are bound, once something reaches it.
 * So the faults of a bean stop only those who need it.
 */
export function wireOnDemand(
  { Linker, graphOf, linksOf, validate }: typeof WIRING_PARTS,
  ...[decisions, environment, parent]: Parameters<typeof wire>
): Graph {
  const { registered, applied, indexes } = decisions;
  const linker = new Linker(decisions, environment, parent);
  /** What linking each node has brought up. It counts for everyone who reaches that node. */
  const findings = new Map<Node, Findings>();
  const keepFindingsOf = (node: Node): void =>
    void findings.set(node, sumOf([findings.get(node), linker.takeFindings()]));

  for (const bean of registered) {
    const node: Writable<Node> = linker.addNode(bean, bean.definition);
    node.linkNow = () => {
      node.linkNow = undefined;
      node.links = linksOf(linker, bean);
      keepFindingsOf(node);
    };
  }
  for (const wrapper of (applied?.wrappers ?? []) as readonly Wrapping[]) wrapper.addNodes(linker, registered);
  const unlinked = graphOf(
    linker,
    registered.map((bean) => linker.nodeOf(bean)),
  );

  function linkAllBehind(roots: readonly Node[]): Findings {
    const isOwn = ({ generation }: Node): boolean => generation === indexes.length - 1;
    const reached = new Set(roots.filter(isOwn));
    for (const node of reached) {
      node.linkNow?.();
      keepFindingsOf(node);
      for (const link of node.lazyTarget ? [node.lazyTarget] : node.links) if (isOwn(link)) reached.add(link);
    }
    validate([...reached], linker);
    return sumOf([...Array.from(reached, (node) => findings.get(node)), linker.takeFindings()]);
  }

  return {
    ...unlinked,
    ...linkAllBehind(unlinked.nodes.filter(isNeededAtStart)),
    isOnDemand: true,
    link(dependencies, name) {
      const linked = unlinked.link(dependencies, name);
      return { nodes: linked.nodes, ...sumOf([linked, linkAllBehind(linked.nodes)]) };
    },
    find(dependency) {
      const found = unlinked.find(dependency);
      const { faults } = linkAllBehind('id' in found ? [found] : []);
      return faults.length ? faults : found;
    },
    // A child context asks here.
    nodeOf(bean) {
      const node = unlinked.nodeOf(bean);
      const [fault] = linkAllBehind([node]).faults;
      if (!fault) return node;
      throw environment().safeError(fault.code, `${bean.name} cannot be wired. Run \`beanboot check\` to see why.`);
    },
  };
}

function isNeededAtStart({ bean }: Node): boolean {
  return bean?.definition.lazy === false || !!bean?.types.some((type) => 'hearsOfStart' in type);
}

function sumOf(parts: readonly (Findings | undefined)[]): Findings {
  return { faults: parts.flatMap((it) => it?.faults ?? []), checks: parts.flatMap((it) => it?.checks ?? []) };
}
