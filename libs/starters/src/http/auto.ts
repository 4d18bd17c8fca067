import type { Hono } from 'hono';
import {
  advice,
  all,
  CurrentContext,
  lazy,
  LifecycleListener,
  noneOf,
  onModule,
  onModuleVersion,
  onPlatform,
  optional,
  prop,
  properties,
  Runner,
  token,
  type AutoConfiguration,
  type Context,
} from 'beanboot';
import { isInjected, Pipeline, processSingletons, warn } from 'beanboot/starter-kit';
import { RequestId } from '../logging/types.js';
import { ownAutoConfiguration } from '../own.js';
import { adapterFor } from './adapter/adapter.js';
import { AppSettings, appWith } from './app.js';
import { scopeDirectRequests } from './direct-requests.js';
import { listen } from './local-server.js';
import { Rehearsal } from './rehearsal.js';
import { watchErrorsOf } from './route-errors.js';
import { HttpAdapter, HttpApp, HttpServer, Route } from './types.js';
import { lateMiddlewareIn, startAmong } from './unguarded.js';

const ServerSettings = properties('http', {
  port: prop.integer().default('${port:3000}').describe('Of the local server; 0 picks a free one'),
  host: prop.string().default('127.0.0.1').describe('Use 0.0.0.0 in a container'),
});

type Drain = LifecycleListener & { server?: AsyncDisposable };
const Drain = token<Drain>('http drain');

const routeAdvice = advice(({ message }) =>
  /Skipped: http \w+ in "http", because no other bean provides (route|http app)/.test(message)
    ? 'The service has no route yet. Add one with context.bean(Route), and beanboot supplies the rest.'
    : undefined,
);

/** For an app that the starter has made, where in its list of routes each `Route` bean began. */
const routeStarts = /* @__PURE__ */ new WeakMap<Hono, number[]>();

/** A guard that never runs looks just like one that lets everybody in. */
function warnOfUnusedRoutes(app: Hono, context: Context): void {
  // A test's double has no routes, and is meant to take the place of them all.
  if (!Array.isArray(app?.routes)) return;
  const starts = routeStarts.get(app);
  // In an own app that Route beans have filled, any two entries may be of different ones.
  const startOf = starts ? startAmong(starts) : (at: number) => (context.has(Route) ? at : 0);
  const warnings = lateMiddlewareIn(app, startOf);
  if (!starts && !isInjected(context, Route)) {
    warnings.push(
      'the Route beans are left out, as HttpApp is a bean of your own. Inject all(Route) into its factory, and call each with the app.',
    );
  }
  for (const warning of warnings) warn(context.environment, warning);
}

/** It goes for an app of the application's own too. */
const appsInPipeline = processSingletons(
  [HttpApp],
  [lazy(Pipeline), lazy(optional(RequestId)), CurrentContext],
  (app, pipeline, requestId, context) => {
    const { environment } = context;
    warnOfUnusedRoutes(app, context);
    watchErrorsOf(app, { pipeline: pipeline.get(), environment });
    scopeDirectRequests(app, pipeline.get(), requestId);
    return app;
  },
);

/** Provides `HttpApp` from the `Route` beans, its Lambda adapter, and off Lambda an `HttpServer`. */
export const httpAutoConfiguration: AutoConfiguration = ownAutoConfiguration('http')
  .when(onModule('hono'), onModuleVersion('hono', '>=3.1'))
  .define((c) => {
    c.import(routeAdvice, appsInPipeline);
    c.bean(HttpApp)
      .onMissing()
      .onBean(Route)
      .lazy()
      .factory(
        [all(Route), AppSettings, lazy(Pipeline), CurrentContext],
        async (routes, { basePath }, pipeline, { environment }) => {
          const { app, starts } = await appWith(routes, basePath, { pipeline: pipeline.get(), environment });
          routeStarts.set(app, starts);
          return app;
        },
      );

    c.bean(HttpAdapter)
      .onBean(HttpApp)
      .onMissing()
      .lazy()
      .dependsOn(Rehearsal)
      .factory([HttpApp, AppSettings, CurrentContext], (app, { basePath }, { environment }) =>
        adapterFor(app, basePath, (text) => warn(environment, text)),
      );

    c.bean(HttpServer)
      .when(
        noneOf(onPlatform('lambda')),
        onModule('@hono/node-server'),
        onModuleVersion('@hono/node-server', '>=1.0.2'),
      )
      .onBean(HttpApp)
      .onMissing()
      .lazy()
      .factory([HttpApp, lazy(Pipeline), ServerSettings, Drain], async (app, pipeline, settings, drain) => {
        const server = await listen(app, pipeline.get(), settings);
        drain.server = server;
        return server;
      });
    // `closed` comes before any scope or bean is disposed, so requests under way can still finish.
    c.bean(Drain)
      .as(LifecycleListener)
      .onBean(HttpServer)
      .factory(() => {
        const drain: Drain = ({ type }) => type === 'closed' && drain.server?.[Symbol.asyncDispose]();
        return drain;
      });
    c.bean(Runner)
      .onBean(HttpServer)
      .lazy()
      .describe('Starts the local server')
      .factory(
        [HttpServer],
        ({ url }) =>
          () =>
            console.info(`Listening on ${url}`),
      );
  });

export default httpAutoConfiguration;
