import { invalidValue, limitExceeded, quoted } from '../errors.js';
import { canonical, rankOf } from './numbers.js';
import { sizeOfValue } from './sizes.js';
import { base64Of, toValue, type Value, type Values } from './values.js';

export interface KeyAttribute {
  readonly name: string;
  readonly type: 'S' | 'N' | 'B';
  readonly maxBytes: number;
}

/** A partition key, and perhaps a sort key. */
export type KeySchema = readonly [KeyAttribute, ...KeyAttribute[]];

const WANTED = { S: 'a string that is not empty', N: 'a number', B: 'bytes, at least one' };

/** Takes a key from an object, which may be a whole item. */
export function keyFrom(given: unknown, schema: KeySchema, label: string): Values {
  const members: Record<string, unknown> = Object(given);
  return Object.fromEntries(
    schema.map((attribute) => [attribute.name, keyValue(members[attribute.name], attribute, label)]),
  );
}

export function keyValue(given: unknown, attribute: KeyAttribute, label: string): Value {
  return checked(given === undefined ? undefined : toValue(given, [attribute.name]), attribute, label);
}

/** Refuses a value that cannot be that of a key's attribute. */
export function checked(value: Value | undefined, attribute: KeyAttribute, label: string): Value {
  const { name, type, maxBytes } = attribute;
  if (value && fits(value, attribute)) return value;
  const what = `${quoted(name)} is part of a key of ${label}`;
  if (value && type in value && sizeOfValue(value) > maxBytes)
    throw limitExceeded(`${what}, and so may have ${maxBytes} bytes at most. Use a shorter one, or its hash.`);
  const hint = value?.N && type === 'S' ? ` If it is meant to be a number, declare it as '${name}:N'.` : '';
  throw invalidValue(`${what}, and ${value ? 'has to be' : 'is missing. Give it'} ${WANTED[type]}.${hint}`);
}

export function fits(value: Value, { type, maxBytes }: KeyAttribute): boolean {
  const size = type in value ? sizeOfValue(value) : 0;
  return size > 0 && size <= maxBytes;
}

export function textOf({ S, N, B }: Value = {}): string {
  return S ?? N ?? base64Of(B ?? '');
}

/** The same text for the same key, however its numbers are spelt. */
export function identityOf(item: Values, schema: KeySchema): string {
  return JSON.stringify(
    schema.map(({ name, type }) => (type === 'N' ? canonical(textOf(item[name])) : textOf(item[name]))),
  );
}

/** In DynamoDB's order, which for text is that of its UTF-8 bytes. */
export function compare(a: Value, b: Value): number {
  return a.N && b.N ? Math.sign(Number(rankOf(a.N) - rankOf(b.N))) : Buffer.compare(bufferOf(a), bufferOf(b));
}

export function bufferOf(value: Value): Buffer {
  return Buffer.from(textOf(value), value.B ? 'base64' : 'utf8');
}
