import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Context as AwsContext } from 'aws-lambda';
import type { Hono } from 'hono';
import { token, type Token } from 'beanboot';
import { ownToken, starterType } from '../own.js';
import type { HttpEvent } from './adapter/events.js';

/** What `c.env` has on Lambda. Under `run()` and in `app.request()` there is no event. */
export interface HttpBindings {
  readonly event: HttpEvent;
  readonly requestContext: HttpEvent['requestContext'];
  readonly lambdaContext: AwsContext;
  /** Only under `run()`. */
  readonly incoming?: IncomingMessage;
  readonly outgoing?: ServerResponse;
}

/** It is still a plain `Hono` to the functions that take one, and so is what its `basePath` gives. */
type TypedApp = Pick<Hono, 'basePath'> & Hono<{ Bindings: HttpBindings }> & Hono;

/** Adds routes or middleware to the app. Route beans are applied in `.order()`, so give middleware a low one. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- A route sees the typed app, yet can be called with any Hono.
export type Route = <App extends TypedApp = any>(app: NoInfer<App>) => unknown;

export const Route: Token<Route> = /* @__PURE__ */ ownToken(/* @__PURE__ */ token('route'));

/** The Hono app with every route. */
export const HttpApp: Token<Hono> = /* @__PURE__ */ starterType('http app', 'httpAutoConfiguration');

/** A server that is listening. */
export interface HttpServer {
  readonly url: string;
}

/** The local server, off Lambda. `run()` starts it, and so does asking for it. */
export const HttpServer: Token<HttpServer> = /* @__PURE__ */ starterType('http server', 'httpAutoConfiguration');

/** What turns Lambda's HTTP events into the app's requests, and its responses into replies. */
export const HttpAdapter: Token<(event: never, context: never) => Promise<unknown>> = /* @__PURE__ */ starterType(
  'http adapter',
  'httpAutoConfiguration',
);
