// The one way in which other libs reach a context, beyond its public API.
import { token, type TypeLike } from '#conditions';
import {
  errorOf,
  maskThrown,
  wrongState,
  type BeanbootError,
  type LayeredEnvironment,
  type Problem,
} from '#environment';
import type { Context, ContextOptions } from '../api.js';
import type { Dependency } from '../define/dependency.js';
import type { Instances } from '../instances/instances.js';
import { obtain } from '../instances/obtain.js';
import { RequestScope } from '../instances/scope.js';
import { INTERNALS, internalsOf } from '../internals.js';
import type { Needs } from '../planning.js';
import { loadDiagnostics } from '../report/load-diagnostics.js';
import { overviewOf, type Overview } from '../report/overview.js';
import { all } from '../wire/dependencies.js';
import type { Graph } from '../wire/graph.js';
import type { Inputs, Node } from '../wire/node.js';
import type { WireOnDemand } from '../wire/on-demand.js';
import { WIRING_PARTS } from '../wire/wire.js';

/** Something outside a context that is served by it, such as a handler. */
export interface Client {
  /** Whether the context is started, and has built the singletons that this needs. */
  readonly isReady: boolean;
  /** Whether there are beans of its outer type. It is known once it is ready. */
  readonly hasOuterBeans: boolean;
  /** Brings that about, or fails with the reason. For a client that is idle, it starts only the context. */
  start(): Promise<void>;
  /** Opens a scope for one request. It refuses from the moment that the context begins to close. */
  openScope(inputs: Inputs): ClientScope;
  /** Changes what errors call it. */
  rename(name: string): void;
  /** The names of what the start is waiting for. */
  pending(): string[];
}

export interface ClientScope {
  readonly environment: LayeredEnvironment;
  /** Calls a function with the client's beans, with this as the current request. */
  call<R>(work: (beans: unknown[]) => R): R | Promise<R>;
  /** The same, with the beans of the client's outer type. It builds none of the others. */
  callOuter<R>(work: (beans: unknown[]) => R): R | Promise<R>;
  /** Gives a promise only if there is something to dispose. */
  close(): Promise<void> | undefined;
}

export interface ClientOptions {
  /** More that is checked and built for it, and that it takes from the context by itself. */
  readonly dependsOn?: readonly Dependency[];
  /** It also needs all the beans of this type, which a scope gives apart from the rest. */
  readonly outer?: TypeLike;
  /** These two are asked under lazy initialization. Without an answer from the first, everything is wired as usual. */
  loadWiring?(): Promise<WireOnDemand | undefined>;
  /** Whether it is not going to be called, so that its needs can wait. */
  isIdle?(): Promise<boolean>;
}

const NOTHING = /* @__PURE__ */ token('nothing');

/** Makes dependencies part of every plan of a context: they are validated with it, and built when it starts. */
export function addClient(
  context: Context,
  name: string,
  dependencies: readonly Dependency[],
  { dependsOn = [], outer = NOTHING, loadWiring, isIdle }: ClientOptions = {},
): Client {
  const internals = internalsOf(context);
  const linked = new WeakMap<Graph, readonly Node[]>();
  let served: Served | undefined;

  const needs: Needs = {
    async linkTo(graph) {
      if (graph.isOnDemand && (await isIdle?.())) return [];
      const { nodes, faults, checks } = graph.link([...dependencies, ...dependsOn, all(outer)], name);
      const found = [faults, faultsOfUsing(nodes, graph), ...(await Promise.all(checks))].flat();
      if (!found.length) linked.set(graph, nodes);
      return found;
    },
    singletonsIn: (graph) =>
      [singletonsReachedFrom, watchersBehind].flatMap((find) => find(linked.get(graph) ?? [], graph)),
    wiringOnDemand: loadWiring && (async () => (await loadWiring())?.bind(undefined, WIRING_PARTS)),
  };
  internals.needs.push(needs);

  async function linkLate(instances: Instances): Promise<void> {
    const faults = await needs.linkTo(instances.graph);
    if (faults.length) throw errorOf((await loadDiagnostics()).problemsOf(internals.ensureAttempt().plan, faults));
    try {
      await instances.build(needs.singletonsIn(instances.graph));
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
    get hasOuterBeans() {
      return served !== undefined && served.outerNodes.length > 0;
    },
    async start() {
      await context.refresh();
      const { instances, attempt } = internals;
      const getEnvironment = attempt?.plan.getEnvironment;
      if (!instances || !getEnvironment) throw closed();
      // The plan may have been made before this client was.
      if (!linked.has(instances.graph)) await linkLate(instances);
      const nodes = linked.get(instances.graph);
      if (!nodes) return;
      served = {
        instances,
        getEnvironment,
        nodes: nodes.slice(0, dependencies.length),
        outerNodes: nodes.at(-1)?.links ?? [],
      };
    },
    openScope(inputs) {
      if (!served || !this.isReady) throw closed();
      return new ServedScope(new RequestScope(served.instances, inputs), served);
    },
    rename: (to) => void (name = to),
    pending: () => internals.pending(),
  };
}

/** The singletons that building these nodes would come to first. */
function singletonsReachedFrom(nodes: readonly Node[]): Node[] {
  const reached = new Set(nodes);
  for (const node of reached) if (node.scope !== 'singleton') for (const link of node.links) reached.add(link);
  return [...reached].filter(({ scope }) => scope === 'singleton');
}

/** One of these has to be there when an invocation begins, even if nothing but a `lazy` dependency leads to it. */
function watchersBehind(nodes: readonly Node[], { implicit }: Graph): Node[] {
  const watches = ({ recipe }: Node): boolean => !!recipe.watchesInvocations;
  return [...implicit.values()].some(watches) ? allBehind(nodes).filter(({ links }) => links.some(watches)) : [];
}

function faultsOfUsing(nodes: readonly Node[], { implicit }: Graph): Problem[] {
  if (![...implicit.values()].some(({ recipe }) => recipe.faultsIfUsed?.length)) return [];
  return allBehind(nodes).flatMap(({ recipe }) => recipe.faultsIfUsed ?? []);
}

function allBehind(nodes: readonly Node[]): Node[] {
  const reached = new Set(nodes);
  for (const { lazyTarget, links } of reached) for (const link of lazyTarget ? [lazyTarget] : links) reached.add(link);
  return [...reached];
}

/** What a client has of a context that has started. */
interface Served {
  readonly instances: Instances;
  readonly nodes: readonly Node[];
  readonly outerNodes: readonly Node[];
  readonly getEnvironment: () => LayeredEnvironment;
}

class ServedScope implements ClientScope {
  constructor(
    private readonly scope: RequestScope,
    private readonly served: Served,
  ) {}

  get environment(): LayeredEnvironment {
    return this.served.getEnvironment();
  }

  call<R>(work: (beans: unknown[]) => R): R | Promise<R> {
    return this.callWith(this.served.nodes, work);
  }

  callOuter<R>(work: (beans: unknown[]) => R): R | Promise<R> {
    return this.callWith(this.served.outerNodes, work);
  }

  private callWith<R>(nodes: readonly Node[], work: (beans: unknown[]) => R): R | Promise<R> {
    const { scope, served } = this;
    return scope.run(() => {
      const builds = nodes.map((node) => obtain(node, served.instances, scope, scope));
      const call = (): R => work(builds.map(({ value }) => value));
      return builds.every(({ phase }) => phase === 'ready')
        ? call()
        : Promise.all(builds.map(({ promise }) => promise)).then(call);
    });
  }

  close(): Promise<void> | undefined {
    return this.scope.closeIfEmpty() ? undefined : this.scope.close();
  }
}

function closed(): BeanbootError {
  return wrongState('The context is closed. Create another.');
}

/** Plans a context without starting it, and looks at the result. */
export interface Planner {
  /** They can be replaced until planning begins. */
  options: ContextOptions;
  /** How far planning has come, if it has begun. */
  readonly currentStage: 'environment' | 'imports' | 'wiring' | undefined;
  /** There are none until they are loaded. */
  readonly environment: LayeredEnvironment | undefined;
  plan(): Promise<void>;
  /** There is none until the context is wired. */
  overview(): Overview | undefined;
  /** A new context with the same declarations and clients. */
  copy(options: ContextOptions): Context;
}

export function plannerOf(context: Context): Planner {
  const internals = internalsOf(context);
  return {
    get options() {
      return internals.options;
    },
    set options(options) {
      internals.options = options;
    },
    get currentStage() {
      return internals.attempt?.currentStage;
    },
    get environment() {
      return internals.attempt?.plan.getEnvironment?.();
    },
    plan: async () => void (await internals.ensureAttempt().planned()),
    overview: () => internals.attempt && overviewOf(internals.attempt.plan),
    copy: (options) => internals.copy(options),
  };
}

export function isContext(value: unknown): value is Context {
  return typeof value === 'object' && value !== null && INTERNALS in value;
}

/** What was thrown, with the secrets that a context knows masked. */
export function maskedIn(context: Context, thrown: unknown): unknown {
  const environment = internalsOf(context).attempt?.plan.getEnvironment?.();
  return environment ? maskThrown(thrown, environment.secrets) : thrown;
}

/** Whether the caller is the code of a singleton that is being built for a request, through `lazy`. */
export function isBuildingSingleton(context: Context): boolean {
  return internalsOf(context).instances?.relatives.ambient?.storage.getStore()?.singleton?.phase === 'building';
}
