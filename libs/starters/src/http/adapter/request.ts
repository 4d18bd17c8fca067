import { bodyOf } from './body.js';
import { kindOf, methodOf, THIS_MACHINE, type AnyEvent, type Values } from './events.js';
import { InvalidRequest } from './invalid-request.js';
import { pathOf, type Routing } from './path.js';
import { percentEncoded } from './percent.js';

const HOST = /^(?:[\w.-]+|\[[\da-f:.]+\])(?::\d+)?$/i;

/** The request that an event stands for. It throws if fetch cannot hold that. */
export function requestOf(event: AnyEvent, routing: Routing): Request {
  const headers = headersOf(event);
  const host = event.requestContext.domainName ?? headers.get('host') ?? 'localhost';
  if (!HOST.test(host)) throw new InvalidRequest('its host is no host name');

  const [path = '/', inPath] =
    kindOf(event) === 'lattice' ? (event.path?.split(/\?(.*)/s) ?? []) : [event.rawPath ?? event.path];
  const url = new URL(`${schemeOf(event, host, headers)}://${host}`);
  url.pathname = pathOf(path, event, routing);
  const query = inPath ?? queryOf(event);
  if (query) url.search = `?${query}`;

  const method = methodOf(event);
  const body = method === 'GET' || method === 'HEAD' ? undefined : bodyOf(event, headers.get('content-type') ?? '');
  // They told of the body on its way to the gateway.
  headers.delete('transfer-encoding');
  if (body || headers.has('content-length')) headers.set('content-length', String(body?.length ?? 0));
  return new Request(url, { method, headers, body });
}

/** API Gateway and function URLs take only HTTPS, whereas the others have listeners of both kinds. */
function schemeOf(event: AnyEvent, host: string, headers: Headers): string {
  const mayBePlain = ['load balancer', 'lattice'].includes(kindOf(event)) || THIS_MACHINE.test(host);
  return mayBePlain && headers.get('x-forwarded-proto') === 'http' ? 'http' : 'https';
}

/** A load balancer leaves names and values encoded, and API Gateway decodes them. */
function queryOf(event: AnyEvent): string {
  if (kindOf(event) === '2.0' && event.rawQueryString) return event.rawQueryString;
  const encoded = (text: string, unsafe: RegExp): string =>
    kindOf(event) === 'load balancer'
      ? text.replace(unsafe, percentEncoded)
      : encodeURIComponent(String(Buffer.from(text)));
  return merged(event.multiValueQueryStringParameters, event.queryStringParameters, (name) => name)
    .map(([name, value]) => `${encoded(name, /[&=\t\n\r]/g)}=${encoded(value, /[&\t\n\r]/g)}`)
    .join('&');
}

/** An event has either map or both, and middleware may add the other, empty. */
function merged(several: Values | undefined, single: Values | undefined, identityOf: (name: string) => string): Pair[] {
  const pairs = pairsOf(several);
  const named = new Set(pairs.map(([name]) => identityOf(name)));
  return [...pairs, ...pairsOf(single).filter(([name]) => !named.has(identityOf(name)))];
}

function headersOf(event: AnyEvent): Headers {
  const pairs = merged(event.multiValueHeaders, event.headers, (name) => name.toLowerCase());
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

type Pair = readonly [name: string, value: string];

function pairsOf(values: Values | undefined): Pair[] {
  return Object.entries(values ?? {}).flatMap(([name, value]) =>
    [value ?? []].flat().map((it) => [name, String(it)] as const),
  );
}
