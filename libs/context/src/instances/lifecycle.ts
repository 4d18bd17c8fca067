import { builtIn, token, type Token } from '#conditions';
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

/** The type of beans that hear of their own context's lifecycle, from `refreshed` on, in `.order()`. */
export const LifecycleListener: Token<LifecycleListener> = /* @__PURE__ */ builtIn(
  /* @__PURE__ */ token('lifecycle listener'),
);

/** Tells the listener beans of one context, and not those of its ancestors, one after another. */
export async function tellListeners(home: Home, event: LifecycleEvent): Promise<void> {
  const own = home.graph.beansUnder(LifecycleListener).filter(({ generation }) => home.ancestry[generation] === home);
  for (const bean of inOrder(own)) {
    const listener = await valueLater(obtain(home.graph.nodeOf(bean), home, undefined, BY_CALLER));
    await (listener as LifecycleListener)(event);
  }
}
