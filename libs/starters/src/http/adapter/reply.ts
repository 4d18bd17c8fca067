import { kindOf, methodOf, type AnyEvent, type HttpReply } from './events.js';

const TEXTUAL = /^text\/|^[^;]*[/+-](jsonl?|ndjson|xml|javascript|www-form-urlencoded|yaml)\b/i;

/** These are about one connection, and the sender has its own to the client. */
const OF_CONNECTION = ['transfer-encoding', 'connection', 'keep-alive'];

/** The reply in the form that the event's sender takes, with the very bytes of the response. */
export async function replyTo(event: AnyEvent, response: Response): Promise<HttpReply> {
  const bytes = Buffer.from(await response.arrayBuffer());
  const isBase64Encoded = !isText(bytes, response.headers);
  return {
    statusCode: response.status,
    body: bytes.toString(isBase64Encoded ? 'base64' : 'utf8'),
    isBase64Encoded,
    ...headersFor(event, reframed(event, response, bytes)),
  };
}

/** The headers for a body that has been gathered. A length that is passed on from `fetch` may be that before unpacking. */
function reframed(event: AnyEvent, { headers, status }: Response, bytes: Buffer): Headers {
  const tellsOfOtherBody = methodOf(event) === 'HEAD' || status === 304;
  const hasLength = headers.has('content-length') && !tellsOfOtherBody;
  if (!hasLength && !OF_CONNECTION.some((name) => headers.has(name))) return headers;

  const own = new Headers(headers);
  for (const name of OF_CONNECTION) own.delete(name);
  if (hasLength) own.set('content-length', String(bytes.length));
  return own;
}

/** Lambda sends a reply as JSON in UTF-8, so any other text has to go as Base64 too. */
function isText(bytes: Buffer, headers: Headers): boolean {
  const isCompressed = !/^(identity)?$/i.test(headers.get('content-encoding') ?? '');
  return (
    !isCompressed &&
    TEXTUAL.test(headers.get('content-type') ?? 'text/') &&
    process.getBuiltinModule('buffer').isUtf8(bytes)
  );
}

function headersFor(event: AnyEvent, all: Headers): Pick<HttpReply, 'headers' | 'multiValueHeaders' | 'cookies'> {
  const cookies = all.getSetCookie();
  const others = [...all].filter(([name]) => name !== 'set-cookie');
  const cookieList = cookies.length ? { 'set-cookie': cookies } : undefined;
  // Middleware may have added an empty map, and a load balancer takes only the kind that it has sent.
  const isAdded =
    kindOf(event) === 'load balancer' && event.headers && !Object.keys(event.multiValueHeaders ?? {}).length;
  if (event.multiValueHeaders && !isAdded) {
    return {
      multiValueHeaders: { ...Object.fromEntries(others.map(([name, value]) => [name, [value]])), ...cookieList },
    };
  }

  const headers = Object.fromEntries(others);
  if (!cookieList) return { headers };
  if (kindOf(event) === '2.0') return { headers, cookies };
  if (kindOf(event) === '1.0') return { headers, multiValueHeaders: cookieList };
  return { headers: { ...headers, ...Object.fromEntries(cookies.map((cookie, at) => [setCookieName(at), cookie])) } };
}

/** Where each header can have only one value, each cookie gets the name in another mix of capitals. There are 512. */
function setCookieName(number: number): string {
  if (number >= 512) throw new RangeError('A reply cannot set more than 512 cookies. Turn on multi-value headers.');
  let bit = 0;
  return 'set-cookie'.replace(/[a-z]/g, (letter) => ((number >> bit++) & 1 ? letter.toUpperCase() : letter));
}
