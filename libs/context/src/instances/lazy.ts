import type { Yields } from '#conditions';
import type { Dependency } from '../define/dependency.js';
import { locator } from '../wire/dependencies.js';
import type { Node } from '../wire/node.js';
import { addHiddenNode } from '../wire/hidden-nodes.js';
import type { Build, Request } from './build.js';
import { watchForDeadlock } from './deadlock.js';
import { obtain, valueLater, valueNow } from './obtain.js';
import { wantedThroughLazy } from './ownership.js';

/** Reaches a bean when it is wanted, not when its holder is built. */
export interface Lazy<T> {
  get(): T;
  /** For a bean that may be async. */
  resolve(): Promise<T>;
}

/** Breaks a cycle, defers a cost, or lets a singleton reach the current request's bean. */
export function lazy<T>(dependency: Dependency<T>): Yields<Lazy<T>> {
  return locator(
    (wiring, point) => {
      const target = wiring.locate(dependency, point);
      if (!target) return;
      const provider = (_: unknown, own: Build): Lazy<unknown> => accessorFor(target, own);
      return addHiddenNode(wiring, `lazy(${target.name})`, { kind: 'internal', provider }, { lazyTarget: target });
    },
    [dependency],
  );
}

/** `own` is the build of the accessor itself, which is a part of the bean that holds it. */
function accessorFor(target: Node, own: Build): Lazy<unknown> {
  const { home, partOf: holder } = own;
  const { relatives } = home;
  relatives.hasLazyLinks = true;
  const ownRequest = own.request && own.request === own.owner ? own.request : undefined;

  function currentRequest(): Request | undefined {
    const request = ownRequest ?? relatives.ambient.current?.request;
    return request?.phase === 'closed' ? undefined : request;
  }

  function reach(): Build {
    const around = relatives.ambient.current;
    // Work that outlives its request still sees that scope, but singletons and prototypes stay within reach.
    const request = ownRequest ?? currentRequest();
    return obtain(target, home, request, wantedThroughLazy(own, request, ownRequest ? undefined : around?.singleton));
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
