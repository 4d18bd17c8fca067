import { builtIn, token, type Token } from '#conditions';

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
