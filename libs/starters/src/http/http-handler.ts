import type { ALBEvent, APIGatewayProxyEvent, APIGatewayProxyEventV2 } from 'aws-lambda';
import type { Context } from 'beanboot';
import { LambdaContext, lambdaHandler, type LambdaHandler } from 'beanboot/lambda';
import { HttpAdapter } from './types.js';

export type HttpEvent = APIGatewayProxyEvent | APIGatewayProxyEventV2 | ALBEvent;

/** It has `multiValueHeaders` in place of `headers` if the event had. */
export interface HttpReply {
  statusCode: number;
  body: string;
  isBase64Encoded: boolean;
  headers?: Record<string, string>;
  multiValueHeaders?: Record<string, string[]>;
  cookies?: string[];
}

/**
 * The adapter makes a fetch `Request`, which refuses two things that events have: the body of a GET, which AWS passes
 * on, and a host such as `<url-id>`, as in the sample events that people test with.
 */
function acceptable(event: HttpEvent): HttpEvent {
  const requestContext = event.requestContext as { domainName?: string; http?: { method: string } };
  const method = 'httpMethod' in event ? event.httpMethod : requestContext.http?.method;
  if (event.body && (method === 'GET' || method === 'HEAD')) event = { ...event, body: '' };
  if (!requestContext.domainName?.includes('<')) return event;
  return { ...event, requestContext: { ...requestContext, domainName: 'localhost' } } as HttpEvent;
}

/** Makes a handler that serves `HttpApp` to a REST API, an HTTP API, a function URL or a load balancer. */
export function httpHandler(context: Context): LambdaHandler<HttpEvent, HttpReply> {
  return lambdaHandler(context, [HttpAdapter, LambdaContext], (event: HttpEvent, adapter, lambdaContext) => {
    if (!event?.requestContext)
      throw new TypeError("This is no HTTP event: it lacks requestContext. Check the function's trigger.");
    return adapter(acceptable(event) as never, lambdaContext as never) as Promise<HttpReply>;
  });
}
