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

/** Makes a handler that serves `HttpApp` to a REST API, an HTTP API, a function URL or a load balancer. */
export function httpHandler(context: Context): LambdaHandler<HttpEvent, HttpReply> {
  return lambdaHandler(context, [HttpAdapter, LambdaContext], (event: HttpEvent, adapter, lambdaContext) => {
    if (!event?.requestContext)
      throw new TypeError("This is no HTTP event: it lacks requestContext. Check the function's trigger.");
    return adapter(event as never, lambdaContext as never) as Promise<HttpReply>;
  });
}
