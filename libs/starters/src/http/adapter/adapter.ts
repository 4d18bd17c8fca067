import type { Hono } from 'hono';
import { refuseOtherEvents, type AnyEvent, type HttpReply } from './events.js';
import { InvalidRequest } from './invalid-request.js';
import { replyTo } from './reply.js';
import { requestOf } from './request.js';

/** Under this, `c.env` has a function that logs each text once for the context. */
export const WARN_ONCE: unique symbol = /* @__PURE__ */ Symbol.for('beanboot.warn once');

/** Serves an app to Lambda's HTTP events. `c.env` has the event, its `requestContext` and the `lambdaContext`. */
export function adapterFor(
  app: Hono,
  basePath: string,
  warnOnce?: (text: string) => void,
): (event: AnyEvent, lambdaContext: unknown) => Promise<HttpReply> {
  return async (event, lambdaContext) => {
    refuseOtherEvents(event);
    let request: Request;
    try {
      request = requestOf(event, { basePath, routes: app.routes ?? [] });
    } catch (error) {
      // The rest of fetch's message may quote a header, such as one with a token.
      const why =
        error instanceof InvalidRequest ? error.message : `of its method, host or headers (${(error as Error).name})`;
      console.error(`beanboot: an HTTP event is no valid request, because ${why}.`);
      return replyTo(event, new Response('Invalid request', { status: 400 }));
    }
    const env = { event, requestContext: event.requestContext, lambdaContext };
    return replyTo(event, await app.fetch(request, Object.defineProperty(env, WARN_ONCE, { value: warnOnce })));
  };
}
