import { builtIn, token, type Token } from '#conditions';
import { shared } from '#environment';
import { inOrder } from '../wire/dependencies.js';
import type { Home } from './build.js';
import { BY_CALLER, obtain, valueLater } from './obtain.js';

/** A step in the life of a program. Every context announces `refreshed` and `closed`; `run()` announces the rest. */
export type LifecycleEvent =
  | {
      readonly type:
        | 'starting'
        | 'environment-prepared'
        | 'initialized'
        | 'prepared'
        | 'refreshed'
        | 'started'
        | 'live'
        | 'ready'
        | 'accepting-traffic'
        | 'closed';
    }
  | { readonly type: 'exit-code'; readonly exitCode: number }
  | { readonly type: 'failed'; readonly error: unknown };

export type LifecycleListener = (event: LifecycleEvent) => unknown;

/** The code that tells listener beans comes with their type, so a bundle that has none goes without. */
export const listeners: { tell?: (home: Home, event: LifecycleEvent) => Promise<void> } = /* @__PURE__ */ shared(
  'listeners',
  {},
);

/** The type of beans that hear of their own context's lifecycle, from `refreshed` on, in `.order()`. */
export const LifecycleListener: Token<LifecycleListener> = /* @__PURE__ */ (() => {
  listeners.tell = tell;
  return builtIn({ ...token<LifecycleListener>('lifecycle listener'), hearsOfStart: true });
})();

/** Tells the listener beans of one context, and not those of its ancestors, one after another. */
async function tell(home: Home, event: LifecycleEvent): Promise<void> {
  const own = home.graph.beansUnder(LifecycleListener).filter(({ generation }) => home.ancestry[generation] === home);
  for (const bean of inOrder(own)) {
    const listener = await valueLater(obtain(home.graph.nodeOf(bean), home, undefined, BY_CALLER));
    await (listener as LifecycleListener)(event);
  }
}
