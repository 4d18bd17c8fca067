import type { Hono } from 'hono';
import type { AnyEvent, HttpReply } from './events.js';
import { replyTo } from './reply.js';
import { requestOf } from './request.js';
import { withoutStage } from './stage.js';

/** Serves an app to Lambda's HTTP events. `c.env` has the event, its `requestContext` and the `lambdaContext`. */
export function adapterFor(
  app: Hono,
  basePath: string,
): (event: AnyEvent, lambdaContext: unknown) => Promise<HttpReply> {
  const hasBasePath = /[^/\s]/.test(basePath);

  return async (event, lambdaContext) => {
    let request: Request;
    try {
      request = requestOf(event, (path) => (hasBasePath ? path : withoutStage(path, event, app.routes)));
    } catch (error) {
      // The rest of the message may quote a header, such as one with a token.
      console.error(
        `beanboot: an HTTP event is no valid request, because of its method, host or headers (${(error as Error).name}).`,
      );
      return replyTo(event, new Response('Invalid request', { status: 400 }));
    }
    const env = { event, requestContext: event.requestContext, lambdaContext };
    return replyTo(event, await app.fetch(request, env));
  };
}
