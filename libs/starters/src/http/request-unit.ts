import type { Pipeline, ThroughSteps } from 'beanboot/starter-kit';
import { RequestId } from '../logging/types.js';
import type { HttpReply } from './adapter/events.js';
import { failIfServerError } from './route-errors.js';

/** Takes a request through the steps to an app's `fetch`. */
export type Respond = (
  request: Request,
  fetch: (request: Request) => Response | Promise<Response>,
) => Promise<Response>;

/** Off Lambda, gives `serve` a unit of work with a request id of its own. */
export function inRequestUnit<R>(pipeline: Pipeline, serve: (respond: Respond) => Promise<R>): Promise<R> {
  return pipeline.serveRequest([[RequestId, crypto.randomUUID()]], (throughSteps) =>
    serve(responder(pipeline, throughSteps)),
  );
}

function responder(pipeline: Pipeline, throughSteps: ThroughSteps): Respond {
  return async (request, fetch) => {
    const reply = await throughSteps(request, async (given) => {
      const response = await fetch(given as Request);
      failIfServerError(pipeline, response?.status);
      return response;
    });
    return responseOf(reply);
  };
}

/** A step answers for a request as it would on Lambda, or with a `Response`. */
function responseOf(reply: unknown): Response {
  const { statusCode: status, headers, cookies = [], body, isBase64Encoded } = Object(reply) as Partial<HttpReply>;
  if (typeof status !== 'number') return reply as Response;
  const all = new Headers(headers);
  for (const cookie of cookies) all.append('set-cookie', cookie);
  return new Response(body ? Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8') : null, { status, headers: all });
}
