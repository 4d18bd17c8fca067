import { plannerOf, type Context } from '#context';

export interface GraphNode {
  readonly name: string;
  readonly source: string;
  readonly skipped: boolean;
  /** Whether the application declares it, and not a starter or a parent. */
  readonly isOwn: boolean;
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

export async function graphOf(context: Context): Promise<Graph> {
  const report = await context.report();
  const beans = plannerOf(context).overview()?.beans() ?? [];
  const configurations = new Map(report.configurations.map((it) => [it.name, it]));
  const nodes = report.beans.map(({ name, source, status, types, outcomes }, at): GraphNode => {
    const { description, scope, isLazy } = beans[at] ?? {};
    const all = [...(configurations.get(source)?.outcomes ?? []), ...outcomes];
    const skipped = status === 'skipped';
    return {
      name,
      source,
      skipped,
      isOwn: (configurations.get(source)?.origin ?? 'application') === 'application',
      reason: (skipped && all.find(({ match }) => !match)?.message) || '',
      details: [
        ...(description ? [description] : []),
        `Types: ${types.join(', ') || 'none'}`,
        ...(skipped ? [] : [`Scope: ${scope}${isLazy ? ', lazy' : ''}`]),
        ...all.map(({ match, condition, message }) => `${match ? '✓' : '✗'} ${condition}: ${message}`),
      ],
    };
  });

  const inherited = new Map<object, number>();
  const positionOf = (bean: { readonly name: string }): number => {
    const position = inherited.get(bean) ?? nodes.length;
    nodes[position] = { name: bean.name, source: 'parent', skipped: false, isOwn: false, reason: '', details: [] };
    inherited.set(bean, position);
    return position;
  };
  const edges = beans.flatMap(({ dependencies }, from) =>
    dependencies.map(({ bean, position, isLazy }) => ({ from, to: position ?? positionOf(bean), lazy: isLazy })),
  );
  return { nodes, edges, problems: report.problems.map(({ code, message }) => `${code}: ${message}`) };
}
