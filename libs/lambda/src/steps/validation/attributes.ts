import type { AttributeValue } from 'aws-lambda';

const TAGS = ['S', 'N', 'B', 'BOOL', 'NULL', 'M', 'L', 'SS', 'NS', 'BS'];

/** Whether each value still has its type, as in `{ id: { S: 'a' } }`. Middleware may have taken those off. */
export function hasTypes(item: Readonly<Record<string, unknown>>): boolean {
  return Object.values(item).every((value) => {
    const names = Object.keys(typeof value === 'object' && value ? value : {});
    return names.length > 0 && names.every((name) => TAGS.includes(name));
  });
}

/** An item of a DynamoDB stream, with the values that the document client would give. */
export function fromAttributes(item: Readonly<Record<string, AttributeValue>>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(item).map(([name, attribute]) => [name, valueOf(attribute)]));
}

function valueOf({ S, N, B, BOOL, M, L, SS, NS, BS }: AttributeValue): unknown {
  if (N !== undefined) return numberOf(N);
  if (B !== undefined) return bytesOf(B);
  if (M) return fromAttributes(M);
  if (L) return L.map(valueOf);
  const members = SS ?? NS?.map(numberOf) ?? BS?.map(bytesOf);
  return members ? new Set<unknown>(members) : (S ?? BOOL ?? null);
}

/** DynamoDB holds 38 digits, so a whole number may be too large for a `number`. */
function numberOf(text: string): number | bigint {
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)) ? BigInt(text) : Number(text);
}

function bytesOf(base64: string): Uint8Array {
  return new Uint8Array(Buffer.from(base64, 'base64'));
}
