import { builtIn, token, type Token } from '#conditions';
import { describeError } from '#environment';
import type { Plan } from '../plan/plan.js';
import { resolveBean } from '../serve/access.js';
import { inOrder } from '../wire/dependencies.js';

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

export async function tellListenerBeans(plan: Plan, event: LifecycleEvent): Promise<void> {
  for (const bean of inOrder(plan.index.get(LifecycleListener) ?? [])) {
    await ((await resolveBean(bean, undefined)) as LifecycleListener)(event);
  }
}

/** Announces one of the context's own two events. */
export async function announce(plan: Plan, event: LifecycleEvent): Promise<void> {
  try {
    await plan.container.observer?.(event);
    if (plan.index.has(LifecycleListener)) await tellListenerBeans(plan, event);
  } catch (cause) {
    const code = event.type === 'closed' ? 'DISPOSE_FAILED' : 'BEAN_FAILED';
    throw plan.environment!.failure(code, `A listener failed on ${event.type}: ${describeError(cause)}`, cause);
  }
}
