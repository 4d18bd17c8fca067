import type { ALBEvent, APIGatewayProxyEvent, APIGatewayProxyEventV2 } from 'aws-lambda';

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

export type Values = Readonly<Record<string, string | readonly string[] | null | undefined>> | null;

/** The members of all the kinds of event together. */
export interface AnyEvent {
  readonly version?: string;
  readonly routeKey?: string;
  readonly resource?: string;
  readonly methodArn?: string;
  readonly routeArn?: string;
  readonly httpMethod?: string;
  readonly method?: string;
  readonly path?: string;
  readonly rawPath?: string;
  readonly rawQueryString?: string;
  readonly queryStringParameters?: Values;
  readonly multiValueQueryStringParameters?: Values;
  readonly headers?: Values;
  readonly multiValueHeaders?: Values;
  readonly cookies?: readonly string[];
  /** Text, unless middleware has parsed it. */
  readonly body?: unknown;
  /** What some body parsers leave of the text. */
  readonly rawBody?: unknown;
  readonly isBase64Encoded?: boolean;
  readonly requestContext: {
    readonly apiId?: string;
    readonly connectionId?: string;
    readonly domainName?: string;
    readonly stage?: string;
    readonly http?: { readonly method: string };
    readonly elb?: unknown;
    readonly serviceArn?: string;
  };
}

/** A REST API sends payload format 1.0, and a function URL 2.0. An HTTP API sends either. */
export type EventKind = '1.0' | '2.0' | 'load balancer' | 'lattice';

export function kindOf({ rawPath, requestContext }: AnyEvent): EventKind {
  if (requestContext.elb) return 'load balancer';
  if (requestContext.serviceArn) return 'lattice';
  return rawPath !== undefined && requestContext.http ? '2.0' : '1.0';
}

/** Where a server for development listens, without TLS. */
export const THIS_MACHINE = /^(127\.0\.0\.1|\[::1\]|(.+\.)?localhost)(:\d+)?$/i;

/** Which API of API Gateway has sent an event, if that is certain. A function URL's events look much like an HTTP API's. */
export function apiOf(event: AnyEvent): 'REST' | 'HTTP' | undefined {
  const { version, routeKey = '$default', resource, requestContext } = event;
  const { apiId, domainName = '' } = requestContext;
  const kind = kindOf(event);
  if (kind === '1.0' && version !== '1.0') return (resource ?? apiId) ? 'REST' : undefined;
  if ((kind !== '1.0' && kind !== '2.0') || domainName.includes('.lambda-url.')) return;
  const isDeployed =
    domainName.includes('.execute-api.') || (!!apiId && !!domainName && !THIS_MACHINE.test(domainName));
  return isDeployed || routeKey !== '$default' ? 'HTTP' : undefined;
}

/** These have a `requestContext` too, but no route's reply is what their sender waits for. */
export function refuseOtherEvents(event: AnyEvent): void {
  const { methodArn, routeArn, httpMethod, method, path, rawPath, requestContext } = event;
  const refuse = (why: string): never => {
    throw new TypeError(`This is no HTTP event: ${why}. Check the function's trigger, or serve it with lambdaHandler.`);
  };
  if (methodArn ?? routeArn) refuse('it asks an authorizer');
  if (requestContext.connectionId) refuse('it is of a WebSocket');
  if (!(requestContext.http ?? httpMethod ?? method ?? path ?? rawPath)) refuse('it has no method and no path');
}

export function methodOf(event: AnyEvent): string {
  return event.requestContext.http?.method ?? event.httpMethod ?? event.method ?? 'GET';
}
