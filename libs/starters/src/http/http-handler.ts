import type { Context } from 'beanboot';
import { LambdaContext, type LambdaHandler } from 'beanboot/lambda';
import { Pipeline, requestHandler } from 'beanboot/starter-kit';
import { methodOf, type AnyEvent, type HttpEvent, type HttpReply } from './adapter/events.js';
import { SERVES_HTTP } from './mark.js';
import { failIfServerError } from './route-errors.js';
import { HttpAdapter } from './types.js';

/**
 * Any adapter makes a fetch `Request`, which refuses two things that events have: the body of a GET, which AWS passes
 * on, and a host such as `<url-id>`, as in the sample events that people test with.
 */
function acceptable(event: AnyEvent): AnyEvent {
  const { requestContext } = event;
  if (event.body && ['GET', 'HEAD'].includes(methodOf(event))) event = { ...event, body: '' };
  if (!requestContext.domainName?.includes('<')) return event;
  return { ...event, requestContext: { ...requestContext, domainName: 'localhost' } };
}

/** Makes a handler that serves `HttpApp` to a REST API, an HTTP API, a function URL or a load balancer. */
export function httpHandler(context: Context): LambdaHandler<HttpEvent, HttpReply> {
  const handler = requestHandler(
    context,
    [HttpAdapter, LambdaContext, Pipeline],
    async (event: HttpEvent, adapter, lambdaContext, pipeline) => {
      if (!event?.requestContext)
        throw new TypeError("This is no HTTP event: it lacks requestContext. Check the function's trigger.");
      const reply = (await adapter(acceptable(event) as never, lambdaContext as never)) as HttpReply;
      failIfServerError(pipeline, reply?.statusCode);
      return reply;
    },
  );
  return Object.assign(handler, { [SERVES_HTTP]: true });
}
