import type { Hono } from 'hono';
import { kindOf, type AnyEvent, type HttpReply } from './events.js';
import { replyTo } from './reply.js';
import { requestOf } from './request.js';

/** Serves an app to Lambda's HTTP events. `c.env` has the event, its `requestContext` and the `lambdaContext`. */
export function adapterFor(
  app: Hono,
  basePath: string,
): (event: AnyEvent, lambdaContext: unknown) => Promise<HttpReply> {
  const hasBasePath = /[^/\s]/.test(basePath);

  return async (event, lambdaContext) => {
    let request: Request;
    try {
      request = requestOf(event, (path) => (hasBasePath ? path : withoutStage(path, event, app)));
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

/** An HTTP API puts a named stage in front of the path, which a REST API does not. An app may expect it there. */
function withoutStage(path: string, event: AnyEvent, { routes }: Hono): string {
  const { stage } = event.requestContext;
  const isHttpApi = kindOf(event) === '2.0' || event.version === '1.0';
  const startsWithStage = (text: string): boolean => `${text}/`.startsWith(`/${stage}/`);
  if (!isHttpApi || !stage || stage === '$default' || !startsWithStage(path)) return path;

  const isExpected = routes.some((route) => startsWithStage(route.path) || /^\/:stage\b/.test(route.path));
  return isExpected ? path : path.slice(stage.length + 1) || '/';
}
