import type { Bean, Container } from '#context';

export interface GraphNode {
  readonly name: string;
  readonly source: string;
  readonly skipped: boolean;
  /** Why it was skipped. */
  readonly reason: string;
  /** Its description, types, scope and outcomes, a line each. */
  readonly details: readonly string[];
}

/** `from` needs `to`. Both are positions among the nodes. */
export interface GraphEdge {
  readonly from: number;
  readonly to: number;
  readonly lazy: boolean;
}

export interface Graph {
  readonly nodes: readonly GraphNode[];
  readonly edges: readonly GraphEdge[];
  readonly problems: readonly string[];
}

export async function graphOf(context: Container): Promise<Graph> {
  const report = await context.report();
  const plan = context.plan!;
  // The report lists these very beans, in this order.
  const { beans } = plan.preview?.() ?? plan;
  const configurations = new Map(report.configurations.map((it) => [it.name, it]));
  const nodes = report.beans.map(({ name, source, status, types, outcomes }, at): GraphNode => {
    const { description, scope, lazy } = beans[at]!.definition;
    const all = [...(configurations.get(source)?.outcomes ?? []), ...outcomes];
    const skipped = status === 'skipped';
    return {
      name,
      source,
      skipped,
      reason: (skipped && all.find(({ match }) => !match)?.message) || '',
      details: [
        ...(description ? [description] : []),
        `Types: ${types.join(', ') || 'none'}`,
        ...(skipped ? [] : [`Scope: ${scope}${lazy ? ', lazy' : ''}`]),
        ...all.map(({ match, condition, message }) => `${match ? '✓' : '✗'} ${condition}: ${message}`),
      ],
    };
  });

  const positions = new Map(beans.map((bean, at) => [bean, at]));
  const positionOf = (bean: Bean): number => {
    const inherited = { name: bean.name, source: 'parent', skipped: false, reason: '', details: [] };
    if (!positions.has(bean)) positions.set(bean, nodes.push(inherited) - 1);
    return positions.get(bean)!;
  };
  const edges = beans.flatMap((bean, from) =>
    Array.from(new Map(needsOf(bean, false)), ([to, lazy]) => ({ from, to: positionOf(to), lazy })),
  );
  return { nodes, edges, problems: report.problems.map(({ code, message }) => `${code}: ${message}`) };
}

/** Looks through the hidden steps, such as `all()` and wrappers, to the beans behind them. */
function needsOf(bean: Bean, lazy: boolean): (readonly [Bean, boolean])[] {
  const links = bean.lazyLink ? [bean.lazyLink] : (bean.links ?? []);
  const isLazy = lazy || !!bean.lazyLink;
  return links.flatMap((link) => (link.hidden ? needsOf(link, isLazy) : [[link, isLazy] as const]));
}
