import type { TypeLike } from '#conditions';
import { errorOf, wrongState, type BeanbootError, type Problem } from '#environment';
import type { Context } from '../api.js';
import type { Dependency } from '../define/dependency.js';
import type { Instances } from '../instances/instances.js';
import { obtain } from '../instances/obtain.js';
import { RequestScope, type Scope } from '../instances/scope.js';
import { internalsOf } from '../internals.js';
import type { Requirements } from '../planning.js';
import { loadDiagnostics } from '../report/load-diagnostics.js';
import { familyOf } from '../report/plan.js';
import { all } from '../wire/dependencies.js';
import type { Graph } from '../wire/graph.js';
import { reachedFrom, type Inputs, type Node } from '../wire/node.js';

/** A way into a context from outside, such as a handler. */
export interface EntryPoint {
  /** Whether the context is started, and has built the singletons that this needs. */
  readonly isReady: boolean;
  /** Brings that about, or fails with the reason. If it is idle, this starts only the context. */
  start(): Promise<void>;
  /** Opens a scope for one request. It refuses from the moment that the context begins to close. */
  openScope(inputs: Inputs): EntryScope;
  /** Changes what errors call it. */
  rename(name: string): void;
  /** The names of what the start is waiting for. */
  pending(): string[];
}

export interface EntryScope extends Scope {
  /** How many beans there are of the entry point's outer type. */
  readonly outerCount: number;
  /** Calls a function with the entry point's beans, with this as the current request. */
  call<R>(work: (beans: unknown[]) => R): R | Promise<R>;
  /** The same, with the beans of its outer type. It builds none of the others. */
  callOuter<R>(work: (beans: unknown[]) => R): R | Promise<R>;
}

export interface EntryPointOptions {
  /** More that is checked and built for it, and that it takes from the context by itself. */
  readonly dependsOn?: readonly Dependency[];
  /** It also needs all the beans of this type, which a scope gives apart from the rest. */
  readonly outer?: TypeLike;
  /** A type without a definition. Singletons that inject it are built at the start, even if only `lazy` leads to them. */
  readonly buildsHoldersOf?: TypeLike;
  /** Under lazy initialization, whether beans that nothing reaches may stay unlinked. */
  allowsPartialWiring?(): boolean;
  /** In that case, whether it is not going to be called, so that its own dependencies can wait too. */
  isIdle?(): Promise<boolean>;
}

/** An entry point's part of a graph. */
interface Linked {
  readonly own: readonly Node[];
  readonly outer: readonly Node[];
  readonly singletons: readonly Node[];
}

/** Makes dependencies part of every plan of a context: they are validated with it, and built when it starts. */
export function addEntryPoint(
  context: Context,
  name: string,
  dependencies: readonly Dependency[],
  { dependsOn = [], outer, buildsHoldersOf, allowsPartialWiring = () => false, isIdle }: EntryPointOptions = {},
): EntryPoint {
  const internals = internalsOf(context);
  const wanted = [...dependencies, ...dependsOn, ...(outer ? [all(outer)] : [])];
  const linked = new WeakMap<Graph, Linked>();
  let served: { readonly instances: Instances; readonly linked: Linked } | undefined;

  const requirements: Requirements = {
    async linkTo(graph, mayWait) {
      if (mayWait && (await isIdle?.())) {
        graph.markSecretsOf(wanted);
        return [];
      }
      const { nodes, faults, checks } = graph.link(wanted, name);
      const reached = reachedFrom(nodes);
      const found = [faults, faultsOfUsing(reached), ...(await Promise.all(checks))].flat();
      if (found.length) return found;

      const graphs = [graph, ...familyOf(internals.attempt?.plan.parentPlan).map((results) => results.graph)];
      const held = new Set(graphs.map(({ implicit }) => buildsHoldersOf && implicit.get(buildsHoldersOf)));
      const holders = reached.filter(({ scope, links }) => scope === 'singleton' && links.some((it) => held.has(it)));
      linked.set(graph, {
        own: nodes.slice(0, dependencies.length),
        outer: (outer && nodes.at(-1)?.links) ?? [],
        singletons: [...nearestSingletons(nodes), ...holders],
      });
      return [];
    },
    singletonsIn: (graph) => linked.get(graph)?.singletons ?? [],
    allowsPartialWiring,
  };
  internals.requirements.push(requirements);

  async function linkLate(instances: Instances): Promise<void> {
    const attempt = internals.ensureAttempt();
    const faults = await requirements.linkTo(instances.graph, attempt.wiresPartly);
    if (faults.length) throw errorOf((await loadDiagnostics()).problemsOf(attempt.plan, faults));
    try {
      await instances.build(requirements.singletonsIn(instances.graph));
    } catch (error) {
      // So that the next start builds them again.
      linked.delete(instances.graph);
      throw error;
    }
  }

  return {
    get isReady() {
      return served !== undefined && served.instances.owner.phase === 'open' && !internals.isClosing;
    },
    async start() {
      await context.refresh();
      const { instances } = internals;
      if (!instances) throw closed();
      // The plan may have been made before this entry point was.
      if (!linked.has(instances.graph)) await linkLate(instances);
      const own = linked.get(instances.graph);
      if (own) served = { instances, linked: own };
    },
    openScope(inputs) {
      if (!served || !this.isReady) throw closed();
      return new LinkedScope(served.instances, inputs, served.linked);
    },
    rename: (to) => void (name = to),
    pending: () => internals.pending(),
  };
}

/** The singletons that building these nodes would come to first. */
function nearestSingletons(nodes: readonly Node[]): Node[] {
  const reached = new Set(nodes);
  for (const node of reached) if (node.scope !== 'singleton') for (const link of node.links) reached.add(link);
  return [...reached].filter(({ scope }) => scope === 'singleton');
}

function faultsOfUsing(nodes: readonly Node[]): Problem[] {
  return nodes.flatMap(({ recipe }) => recipe.faultsIfUsed ?? []);
}

class LinkedScope extends RequestScope implements EntryScope {
  constructor(
    instances: Instances,
    inputs: Inputs,
    private readonly linked: Linked,
  ) {
    super(instances, inputs);
  }

  get outerCount(): number {
    return this.linked.outer.length;
  }

  call<R>(work: (beans: unknown[]) => R): R | Promise<R> {
    return this.callWith(this.linked.own, work);
  }

  callOuter<R>(work: (beans: unknown[]) => R): R | Promise<R> {
    return this.callWith(this.linked.outer, work);
  }

  private callWith<R>(nodes: readonly Node[], work: (beans: unknown[]) => R): R | Promise<R> {
    return this.run(() => {
      const builds = nodes.map((node) => obtain(node, this.instances, this, this));
      const call = (): R => work(builds.map(({ value }) => value));
      return builds.every(({ phase }) => phase === 'ready')
        ? call()
        : Promise.all(builds.map(({ promise }) => promise)).then(call);
    });
  }
}

function closed(): BeanbootError {
  return wrongState('The context is closed. Create another.');
}
