import { components } from '#conditions';
import { isPromise } from '#environment';
import type { StartupTiming, Stopwatch } from '../api.js';
import type { Timing } from '../report/report.js';
import type { Node } from '../wire/node.js';

/**
 * Adds `timing` to the report. A context without it neither runs nor bundles any of this.
 *
 * @example
 * createContext({ timing: startupTiming() })
 */
export function startupTiming(): StartupTiming {
  return { start } as StartupTiming;
}

function start(): Stopwatch {
  const stages = new Map<string, number>();
  const times = new Map<Node, number>();
  let since = performance.now();
  let isOver = false;

  return {
    lap(name) {
      const now = performance.now();
      // A stage may be run more than once.
      stages.set(name, (stages.get(name) ?? 0) + now - since);
      since = now;
      isOver = name === 'build';
    },
    time(node, work) {
      const { bean, recipe } = node;
      if (isOver || !(bean ?? recipe.isTimed) || (recipe.kind === 'value' && !recipe.init)) return work();
      const began = performance.now();
      const stop = (): unknown => times.set(node, (times.get(node) ?? 0) + performance.now() - began);
      const result = work();
      if (isPromise(result) && result !== recipe.provider) result.then(stop, stop);
      else stop();
      return result;
    },
    timing: () => ({
      stages: Array.from(stages, ([name, ms]) => ({ name, ms: round(ms) })),
      beans: slowestFirst(times),
      criticalPath: criticalPathOf(times),
    }),
  };
}

/** A wrapper's time counts as that of the bean which it wraps. */
function slowestFirst(times: ReadonlyMap<Node, number>): Timing['beans'] {
  const byBean = new Map<{ readonly name: string }, number>();
  for (const [node, ms] of times) byBean.set(node.bean ?? node, (byBean.get(node.bean ?? node) ?? 0) + ms);
  return Array.from(byBean, ([{ name }, ms]) => ({ name, ms: round(ms) })).sort((a, b) => b.ms - a.ms);
}

interface Chain {
  readonly node: Node;
  readonly total: number;
  readonly before: Chain | undefined;
}

function criticalPathOf(times: ReadonlyMap<Node, number>): string[] {
  const chains = new Map<Node, Chain>();
  const longestOf = (nodes: readonly Node[]): Chain | undefined =>
    nodes
      .flatMap((node) => chains.get(node) ?? [])
      .reduce<Chain | undefined>((a, b) => (a && a.total >= b.total ? a : b), undefined);

  // Every link leads to a node that comes earlier in this list.
  for (const node of components([...times.keys()], ({ links }) => links).flat()) {
    const before = longestOf(node.links);
    chains.set(node, { node, before, total: (times.get(node) ?? 0) + (before?.total ?? 0) });
  }
  const names: string[] = [];
  for (let chain = longestOf([...chains.keys()].reverse()); chain; chain = chain.before) {
    if (!chain.node.isHidden) names.push(chain.node.name);
  }
  return names.reverse();
}

const round = (ms: number): number => Math.round(ms * 100) / 100;
