import type { Hono } from 'hono';
import {
  all,
  BeanbootError,
  CurrentContext,
  lazy,
  onModule,
  optional,
  type Context,
  type Dependency,
  type Injected,
  type Lazy,
  type Token,
} from 'beanboot';
import { derivedType, Pipeline, warn } from 'beanboot/starter-kit';
import { RequestId } from '../logging/types.js';
import { notInstalled } from '../not-installed.js';
import { adapterFor } from './adapter/adapter.js';
import { AppSettings, appWith } from './app.js';
import { scopeDirectRequests } from './direct-requests.js';
import { Rehearsal } from './rehearsal.js';
import { watchErrorsOf } from './route-errors.js';
import { Route, type HttpAdapter, type HttpBindings } from './types.js';
import { lateMiddlewareIn, startAmong } from './unguarded.js';

type NewApp = Hono<{ Bindings: HttpBindings }>;

/** A type whose bean is a Hono app. */
export interface RouteGroup<App = Pick<Hono, 'routes'>> extends Token<App> {
  /** What errors and the manifest call it. */
  readonly name: string;
}

/**
 * Declares a group of routes, as a type that needs no definition. Its bean is a Hono app of its own. Return the chain of
 * calls to keep their types, as Hono's client needs them.
 *
 * @example
 * const api = routes([Orders.read], (app, orders) => app.get('/orders/:id', async (c) => c.json(await orders.get(c.req.param()))));
 */
export function routes<const D extends readonly Dependency[], Result>(
  dependencies: D,
  define: (app: NewApp, ...beans: { -readonly [K in keyof D]: Injected<D[K]> }) => Result,
): RouteGroup<Awaited<Result> extends Pick<Hono, 'routes'> ? Awaited<Result> : NewApp>;
export function routes(
  dependencies: readonly Dependency[],
  define: (app: NewApp, ...beans: never) => unknown,
): RouteGroup {
  if (!Array.isArray(dependencies) || typeof define !== 'function')
    throw new BeanbootError(
      'INVALID_DEFINITION',
      'routes() takes a list of dependencies and a function, as in routes([], (app) => ...).',
    );

  return derivedType(
    'group of routes',
    [...dependencies, lazy(Pipeline), lazy(optional(RequestId)), CurrentContext],
    async (...given: unknown[]) => {
      const [pipeline, requestId, { environment }] = given.splice(-3) as Injections;
      const { Hono } = await import('hono').catch(notInstalled);
      const app = new Hono<{ Bindings: HttpBindings }>();
      const result = (await define(app, ...(given as never))) as Hono | undefined;
      const group = Array.isArray(result?.routes) ? result : (app as unknown as Hono);
      for (const warning of lateMiddlewareIn(group, () => 0)) warn(environment, warning);
      scopeDirectRequests(group, pipeline.get(), requestId);
      return group;
    },
    { scope: 'singleton', isAwaited: true, requires: onModule('hono') },
  );
}

type Injections = [Lazy<Pipeline>, Lazy<unknown>, Context];

/** The adapter of a handler's own app: the `Route` beans, and then its groups. */
export function adapterOf(groups: readonly RouteGroup[]): typeof HttpAdapter {
  return derivedType(
    'HTTP app',
    [all(Route), AppSettings, lazy(Pipeline), CurrentContext, Rehearsal, ...groups],
    async (shared, { basePath }, pipeline, { environment }, _, ...apps) => {
      const host = { pipeline: pipeline.get(), environment };
      const { app, starts } = await appWith(shared, basePath, host);
      for (const warning of lateMiddlewareIn(app, startAmong(starts))) warn(environment, warning);
      for (const group of apps) app.route('/', group as Hono);
      watchErrorsOf(app, host);
      return adapterFor(app, basePath, (text) => warn(environment, text));
    },
    { scope: 'singleton', isAwaited: true },
  );
}
