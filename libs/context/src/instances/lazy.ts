import { components, type Yields } from '#conditions';
import type { Dependency } from '../define/dependency.js';
import { locator } from '../wire/dependencies.js';
import type { Graph } from '../wire/graph.js';
import type { Node } from '../wire/node.js';
import { addHiddenNode } from '../wire/hidden-nodes.js';
import { needingAmbient } from './ambient.js';
import type { Build, Home, Request } from './build.js';
import { watchForDeadlock } from './deadlock.js';
import { obtain, valueLater, valueNow } from './obtain.js';
import type { Held } from './owner.js';
import { wantedThroughLazy } from './ownership.js';

/** Reaches a bean when it is wanted, not when its holder is built. */
export interface Lazy<T> {
  get(): T;
  /** For a bean that may be async. */
  resolve(): Promise<T>;
}

/** Breaks a cycle, defers a cost, or lets a singleton reach the current request's bean. */
export const lazy: <T>(dependency: Dependency<T>) => Yields<Lazy<T>> = /* @__PURE__ */ needingAmbient((dependency) =>
  locator((wiring, point) => {
    const target = wiring.locate(dependency, point);
    if (!target) return;
    const provider = (_: unknown, step: Build): Lazy<unknown> => accessorFor(target, step);
    return addHiddenNode(wiring, `lazy(${target.name})`, { kind: 'internal', provider }, { lazyTarget: target });
  }),
);

/** `step` is the build of the accessor itself, which is a part of the bean that holds it. */
function accessorFor(target: Node, step: Build): Lazy<unknown> {
  const { home, partOf: holder } = step;
  const { relatives } = home;
  relatives.arrange = arrangeByLinks;
  const ownRequest = step.request && step.request === step.owner ? step.request : undefined;

  function currentRequest(): Request | undefined {
    const request = ownRequest ?? relatives.ambient?.storage.getStore()?.request;
    return request?.phase === 'closed' ? undefined : request;
  }

  function reach(): Build {
    const around = relatives.ambient?.storage.getStore();
    // Work that outlives its request still sees that scope, but singletons and prototypes stay within reach.
    const request = ownRequest ?? currentRequest();
    return obtain(target, home, request, wantedThroughLazy(step, request, ownRequest ? undefined : around?.singleton));
  }

  return {
    get() {
      // An input needs no building, so a disposer can read it too.
      const request = target.readsRequest && currentRequest();
      return request ? target.readsRequest?.(request) : valueNow(reach());
    },
    async resolve() {
      const build = reach();
      if (holder?.phase === 'building' && build.phase !== 'ready') watchForDeadlock(holder, build);
      return valueLater(build);
    },
  };
}

const ranksByGraph = /* @__PURE__ */ new WeakMap<Graph, Map<Node, number>>();

/** Moves what is reached lazily ahead of its holder. Within a cycle, the order of creation stands. */
function arrangeByLinks({ graph, ancestry }: Home, instances: Held[]): void {
  if (instances.length < 2) return;
  const ranks = ranksByGraph.get(graph) ?? ranksOf(ancestry.toReversed().flatMap((home) => home.graph.nodes));
  ranksByGraph.set(graph, ranks);
  instances.sort((a, b) => (ranks.get(a.node) ?? -1) - (ranks.get(b.node) ?? -1));
}

function ranksOf(nodes: readonly Node[]): Map<Node, number> {
  const groups = components(nodes, ({ lazyTarget, links }) => (lazyTarget ? [lazyTarget] : links));
  return new Map(groups.flatMap((group, rank) => group.map((node) => [node, rank] as const)));
}
