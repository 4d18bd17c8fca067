import type { LayeredEnvironment } from '#environment';
import type { Context } from '../api.js';
import { LifecycleListener } from '../instances/lifecycle.js';
import { internalsOf } from '../internals.js';
import { isEager, type Attempt } from '../planning.js';
import { successorsOf, type Node } from '../wire/node.js';

/** A type that needs no definition, as a plan has wired it. */
export interface Use {
  readonly type: object;
  /** Of the context that has wired it. */
  readonly environment: LayeredEnvironment;
  /** Each way into it. There are none if it is only checked, and nothing would build it. */
  readonly ways: readonly Way[];
}

export interface Way {
  /** What injects it, if that needs no definition either. */
  readonly through: object | undefined;
  /** The names along a shortest path, from an entry point or the start to the type itself. */
  readonly chain: readonly string[];
}

interface Step {
  readonly name: string;
  readonly before?: Step;
}

/** What the linked entry points and the eager beans of a planned context and its ancestors come to, also through `lazy`. */
export function usesOf(context: Context): Use[] {
  const uses = new Map<Node, Use & { readonly ways: Way[] }>();
  const roots: { readonly name: string; readonly nodes: readonly Node[] }[] = [];
  for (let attempt = internalsOf(context).attempt; attempt?.plan.results; attempt = attempt.parentAttempt) {
    const { graph, expansion } = attempt.plan.results;
    for (const [type, node] of graph.implicit) uses.set(node, { type, environment: expansion.environment, ways: [] });
    roots.push(...graph.entryPoints, { name: 'the start', nodes: builtAtStart(graph.nodes, attempt) });
  }

  const reached = new Map<Node, Step>();
  function enter(node: Node, before: Step, from?: Node): void {
    const step = { name: node.name, before };
    uses.get(node)?.ways.push({ through: from && uses.get(from)?.type, chain: chainOf(step) });
    if (!reached.has(node)) reached.set(node, step);
  }
  for (const { name, nodes } of roots) for (const node of nodes) enter(node, { name });
  // Iterating a map also meets what is added on the way.
  for (const [node, step] of reached) for (const next of successorsOf(node)) enter(next, step, node);
  return [...uses.values()];
}

function builtAtStart(nodes: readonly Node[], attempt: Attempt): Node[] {
  return nodes.filter((node) => isEager(node, attempt) || node.bean?.types.includes(LifecycleListener));
}

/** A wrapper has the name of what it wraps. */
function chainOf(last: Step): string[] {
  const names: string[] = [];
  for (let step: Step | undefined = last; step; step = step.before)
    if (step.name !== names.at(-1)) names.push(step.name);
  return names.reverse();
}
