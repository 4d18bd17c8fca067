// Does what a Lambda function URL does: makes an event of a request, and a response of the handler's reply.
import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { APIGatewayProxyEventV2, APIGatewayProxyStructuredResultV2 } from 'aws-lambda';
import type { Replied } from './protocol.js';

const TEXT = /^text\/|^application\/(json|javascript|xml)\b|\+(json|xml)\b/i;

/** Node writes these itself, for the body that is really sent. */
const FRAMING = ['content-length', 'transfer-encoding', 'connection'];

export function eventOf(incoming: IncomingMessage, body: Buffer): APIGatewayProxyEventV2 {
  const { method = 'GET', url = '/', httpVersion, headersDistinct, socket } = incoming;
  const [rawPath = '/', rawQueryString = ''] = url.split(/\?(.*)/s);
  const { cookie, ...others } = headersDistinct;
  const sourceIp = socket.remoteAddress ?? '127.0.0.1';
  const headers: Record<string, string | undefined> = {
    ...Object.fromEntries(Object.entries(others).map(([name, values]) => [name, values?.map(decoded).join(',')])),
    'x-forwarded-for': sourceIp,
    'x-forwarded-port': String(socket.localPort),
    'x-forwarded-proto': 'http',
  };
  const query = new URLSearchParams(rawQueryString);
  const isText = TEXT.test(headers['content-type'] ?? '') && !headers['content-encoding'] && isUtf8(body);
  const now = new Date();
  return {
    version: '2.0',
    routeKey: '$default',
    rawPath,
    rawQueryString,
    cookies: cookie?.flatMap((line) => decoded(line).split(/; */)),
    headers,
    queryStringParameters: rawQueryString
      ? Object.fromEntries(Array.from(query.keys(), (name) => [name, query.getAll(name).join(',')]))
      : undefined,
    requestContext: {
      accountId: 'anonymous',
      apiId: 'local',
      domainName: headers.host ?? '127.0.0.1',
      domainPrefix: 'local',
      http: {
        method,
        path: rawPath,
        protocol: `HTTP/${httpVersion}`,
        sourceIp,
        userAgent: headers['user-agent'] ?? '',
      },
      requestId: randomUUID(),
      routeKey: '$default',
      stage: '$default',
      time: now.toUTCString().replace(/^\w+, (\d+) (\w+) (\d+) (\S+) GMT$/, '$1/$2/$3:$4 +0000'),
      timeEpoch: now.getTime(),
    },
    body: body.length ? body.toString(isText ? 'utf8' : 'base64') : undefined,
    isBase64Encoded: body.length > 0 && !isText,
  };
}

/** Node gives each byte of a header as a character. */
function decoded(header: string): string {
  const bytes = Buffer.from(header, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : header;
}

/** Throws, before anything is sent, if HTTP has no way to say what the reply does. */
export function sendReply(response: ServerResponse, { json, bytes }: Replied): void {
  const reply = JSON.parse(json);
  const { statusCode = 200, headers, cookies, body = '', isBase64Encoded } = structured(reply, !!bytes);
  if (!(statusCode >= 200 && statusCode <= 599)) throw new Error(`${statusCode} is no status code.`);
  const content =
    bytes ?? Buffer.from(typeof body === 'string' ? body : JSON.stringify(body), isBase64Encoded ? 'base64' : 'utf8');

  if (content.length) response.setHeader('content-type', bytes ? reply.contentType : 'application/json');
  for (const [name, value] of Object.entries(headers ?? {})) {
    const isFraming = FRAMING.includes(name.toLowerCase()) && response.req.method !== 'HEAD';
    if (!isFraming) response.setHeader(name, String(value));
  }
  for (const cookie of cookies ?? []) response.appendHeader('set-cookie', cookie);
  response.statusCode = statusCode;
  response.end(content);
}

/** A reply without a status is itself the body. */
function structured(reply: unknown, isStreamed: boolean): APIGatewayProxyStructuredResultV2 {
  if (isStreamed || Object.hasOwn(Object(reply), 'statusCode')) return reply as APIGatewayProxyStructuredResultV2;
  return { body: typeof reply === 'string' ? reply : JSON.stringify(reply) };
}
