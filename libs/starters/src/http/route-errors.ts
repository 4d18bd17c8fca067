import type { ErrorHandler, Hono } from 'hono';
import type { Environment } from 'beanboot';
import { maskError, type Pipeline } from 'beanboot/starter-kit';
import { errorHandlerOf, isDefaultErrorHandler } from './hono-internals.js';

/** A context that serves an app. */
export interface AppHost {
  readonly pipeline: Pipeline;
  readonly environment: Environment;
}

/** Latest first. An app that a module makes once may be a bean of many contexts, as it is in tests. */
const hostsByApp = /* @__PURE__ */ new WeakMap<Hono, readonly AppHost[]>();

/** Hono makes a reply of what a route throws. This masks its secrets, and tells the pipeline. It holds for a later `onError` too. */
export function watchErrorsOf(app: Hono, host: AppHost): void {
  const [handler, known] = [errorHandlerOf(app), hostsByApp.get(app)];
  if (!handler) return;
  hostsByApp.set(app, [host, ...(known ?? [])]);
  if (known) return;

  const watching =
    (given: ErrorHandler): ErrorHandler =>
    (thrown, c) => {
      const hosts = hostsByApp.get(app) ?? [];
      const { pipeline, environment } = hosts.find((it) => it.pipeline.current()) ?? hosts[0] ?? host;
      const error = maskError(environment, thrown) as Error;
      const unit = pipeline.current();
      if (unit?.kind === 'request') unit.noteError(error);
      // Hono's default gives the reply of an `HTTPException`, and would write any other error to the console.
      if ('getResponse' in error || !isDefaultErrorHandler(given, app)) return given(error, c);
      pipeline.logError(error);
      return c.text('Internal Server Error', 500);
    };
  const { onError } = app;
  app.onError = (given) => onError.call(app, watching(given));
  app.onError(handler);
}

/** An app that is mounted with an `onError` of its own never lets an error reach that of the outer app. */
export function watchMountedIn(app: Hono, host: AppHost): void {
  const { route } = app;
  app.route = ((path: string, mounted: Hono) => {
    const handler = mounted && errorHandlerOf(mounted);
    if (handler && !isDefaultErrorHandler(handler, mounted)) watchErrorsOf(mounted, host);
    return route.call(app, path, mounted);
  }) as Hono['route'];
}

/** A route has failed if it threw, and its reply says that the fault is the server's. */
export function failIfServerError(pipeline: Pipeline, status: number | undefined): void {
  const unit = pipeline.current();
  if (unit?.error !== undefined && (status ?? 0) >= 500) unit.fail(unit.error);
}
