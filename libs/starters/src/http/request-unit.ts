import type { Pipeline, ThroughSteps } from 'beanboot/starter-kit';
import { RequestId } from '../logging/types.js';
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
    return reply as Response;
  };
}
