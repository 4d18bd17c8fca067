import { kindOf, methodOf, type AnyEvent, type Values } from './events.js';

const HOST = /^(?:[\w.-]+|\[[\da-f:.]+\])(?::\d+)?$/i;

/** Where a server for development listens, without TLS. */
const THIS_MACHINE = /^(127\.0\.0\.1|\[::1\]|(.+\.)?localhost)(:\d+)?$/i;

/** What a URL would take for something else, or drop. An HTTP API hands its paths on decoded, so they can have these. */
const UNSAFE_IN_PATH = /[?#\\\0-\x20]|%(?![\da-f]{2})/gi;

/** The request that an event stands for. It throws a `TypeError` if fetch cannot hold that. */
export function requestOf(event: AnyEvent, routedPath: (path: string) => string): Request {
  const headers = headersOf(event);
  const host = event.requestContext.domainName ?? headers.get('host') ?? 'localhost';
  if (!HOST.test(host)) throw new TypeError('Its host is no host name.');

  const [path = '/', inPath] =
    kindOf(event) === 'lattice' ? (event.path?.split(/\?(.*)/s) ?? []) : [event.rawPath ?? event.path];
  const isPlain = headers.get('x-forwarded-proto') === 'http' && THIS_MACHINE.test(host);
  const url = new URL(`${isPlain ? 'http' : 'https'}://${host}`);
  url.pathname = routedPath(path).replace(UNSAFE_IN_PATH, percentEncoded);
  const query = inPath ?? queryOf(event);
  if (query) url.search = `?${query}`;

  const method = methodOf(event);
  if (!event.body || method === 'GET' || method === 'HEAD') return new Request(url, { method, headers });
  const body = Buffer.from(event.body, event.isBase64Encoded ? 'base64' : 'utf8');
  headers.set('content-length', String(body.length));
  return new Request(url, { method, headers, body });
}

/** A load balancer leaves names and values encoded, and API Gateway decodes them. */
function queryOf(event: AnyEvent): string {
  if (kindOf(event) === '2.0') return event.rawQueryString ?? '';
  const encoded = (text: string): string => (kindOf(event) === 'load balancer' ? text : encodeURIComponent(text));
  return pairsOf(event.multiValueQueryStringParameters ?? event.queryStringParameters)
    .map(([name, value]) => `${encoded(name)}=${encoded(value)}`)
    .join('&');
}

function headersOf(event: AnyEvent): Headers {
  const several = pairsOf(event.multiValueHeaders);
  const named = new Set(several.map(([name]) => name.toLowerCase()));
  const pairs = [...several, ...pairsOf(event.headers).filter(([name]) => !named.has(name.toLowerCase()))];

  const headers = new Headers();
  const cookies: string[] = [];
  for (const [name, value] of pairs) {
    if (name.toLowerCase() === 'cookie') cookies.push(value);
    else headers.append(name, inAscii(value));
  }
  const cookie = (cookies.length ? cookies : (event.cookies ?? [])).join('; ');
  // Cookie parsers decode each value, and may meet some that are encoded already.
  if (cookie) headers.set('cookie', cookie.replace(/[^\0-\x7f]+/g, percentEncoded));
  return headers;
}

/** A fetch header cannot hold most of Unicode. In one that has any, `decodeURIComponent` gives the text back. */
function inAscii(value: string): string {
  return /[^\0-\x7f]/.test(value) ? value.replace(/[^\0-\x7f]+|%/g, percentEncoded) : value;
}

function percentEncoded(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');
}

function pairsOf(values: Values | undefined): (readonly [string, string])[] {
  return Object.entries(values ?? {}).flatMap(([name, value]) => [value ?? []].flat().map((it) => [name, it] as const));
}
