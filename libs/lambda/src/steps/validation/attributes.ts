import type { AttributeValue } from 'aws-lambda';

type NumberReader = (text: string) => unknown;

/** A DynamoDB item, with the values that the document client would give. Its binaries may be Base64 or bytes. */
export function fromAttributes(item: object, readNumber: NumberReader = numberOf): Record<string, unknown> {
  return Object.fromEntries(Object.entries(item).map(([name, attribute]) => [name, valueOf(attribute, readNumber)]));
}

function valueOf({ S, N, B, BOOL, M, L, SS, NS, BS }: AttributeValue, readNumber: NumberReader): unknown {
  if (N !== undefined) return readNumber(N);
  if (B !== undefined) return bytesOf(B);
  if (M) return fromAttributes(M, readNumber);
  if (L) return L.map((it) => valueOf(it, readNumber));
  const members = SS ?? NS?.map((it) => readNumber(it)) ?? BS?.map(bytesOf);
  return members ? new Set<unknown>(members) : (S ?? BOOL ?? null);
}

/** DynamoDB holds 38 digits, so a whole number may be too large for a `number`. */
function numberOf(text: string): number | bigint {
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)) ? BigInt(text) : Number(text);
}

function bytesOf(given: string | Uint8Array): Uint8Array {
  return new Uint8Array(typeof given === 'string' ? Buffer.from(given, 'base64') : given);
}
