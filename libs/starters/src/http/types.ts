import type { Hono } from 'hono';
import { token, type Token } from 'beanboot';
import { ownToken, starterType } from '../own.js';

/** Adds routes or middleware to the app. Route beans are applied in `.order()`, so give middleware a low one. */
export type Route = (app: Hono) => unknown;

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
