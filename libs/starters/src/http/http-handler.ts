import { BeanbootError, type Context } from 'beanboot';
import { LambdaContext, type LambdaHandler } from 'beanboot/lambda';
import { Pipeline, requestHandler } from 'beanboot/starter-kit';
import { methodOf, type AnyEvent, type HttpEvent, type HttpReply } from './adapter/events.js';
import { SERVES_HTTP } from './mark.js';
import { failIfServerError } from './route-errors.js';
import { adapterOf, type RouteGroup } from './routes.js';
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

export interface HttpOptions {
  /** The gateway's routes that lead to it, such as `'ANY /admin/{proxy+}'`. The default is all that no other handler serves. */
  readonly serves?: readonly string[];
}

/** Makes a handler that serves `HttpApp` to a REST API, an HTTP API, a function URL or a load balancer. */
export function httpHandler(context: Context): LambdaHandler<HttpEvent, HttpReply>;
/** With groups, it has an app of its own: the `Route` beans, and then those groups. */
export function httpHandler(
  context: Context,
  groups: RouteGroup | readonly RouteGroup[],
  options?: HttpOptions,
): LambdaHandler<HttpEvent, HttpReply>;
export function httpHandler(
  context: Context,
  ...rest: [groups?: RouteGroup | readonly RouteGroup[], options?: HttpOptions]
): LambdaHandler<HttpEvent, HttpReply> {
  // As the callback of map() it is given a number. A group that is undefined is a fault of the wiring.
  if ('serves' in Object(rest[0]))
    throw new BeanbootError(
      'INVALID_DEFINITION',
      'httpHandler takes its groups before its options. For the Route beans alone, pass [].',
    );
  const hasGroups = rest.length > 0 && typeof rest[0] !== 'number';
  const handler = requestHandler(
    context,
    [hasGroups ? adapterOf([rest[0]].flat() as RouteGroup[]) : HttpAdapter, LambdaContext, Pipeline],
    async (event: HttpEvent, adapter, lambdaContext, pipeline) => {
      if (!event?.requestContext)
        throw new TypeError("This is no HTTP event: it lacks requestContext. Check the function's trigger.");
      const reply = (await adapter(acceptable(event) as never, lambdaContext as never)) as HttpReply;
      failIfServerError(pipeline, reply?.statusCode);
      return reply;
    },
    { serves: rest[1]?.serves },
  );
  return Object.assign(handler, { [SERVES_HTTP]: rest[1]?.serves ? 'some routes' : 'the rest' });
}
