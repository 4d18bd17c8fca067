import type { AnyEvent } from './events.js';
import { InvalidRequest } from './invalid-request.js';

/** The bytes of an event's body. What middleware has parsed, as middy's body parsers do, is written out again. */
export function bodyOf({ body, rawBody, isBase64Encoded }: AnyEvent, contentType: string): Buffer | undefined {
  if (body === undefined || body === null || body === '') return;
  const text = [body, rawBody].find((it) => typeof it === 'string');
  if (text !== undefined) return Buffer.from(text, isBase64Encoded ? 'base64' : 'utf8');
  if (body instanceof Uint8Array) return Buffer.from(body);
  if (/^[^;]*[/+]json\b/i.test(contentType)) return Buffer.from(jsonOf(body));

  const fields = Object.entries(body).flatMap(([name, value]) => [value].flat().map((it): unknown[] => [name, it]));
  if (/^application\/x-www-form-urlencoded\b/i.test(contentType) && fields.every(([, it]) => typeof it === 'string'))
    return Buffer.from(String(new URLSearchParams(fields as [string, string][])));
  throw new InvalidRequest(
    'its body has been parsed already, into what cannot be written out again. Remove the body parser',
  );
}

function jsonOf(body: unknown): string {
  try {
    return JSON.stringify(body);
  } catch {
    throw new InvalidRequest('its body has been parsed already, and nests too deeply to be written out again');
  }
}
