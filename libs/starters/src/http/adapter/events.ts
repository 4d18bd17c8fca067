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
  readonly body?: string | null;
  readonly isBase64Encoded?: boolean;
  readonly requestContext: {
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

export function methodOf(event: AnyEvent): string {
  return event.requestContext.http?.method ?? event.httpMethod ?? event.method ?? 'GET';
}
