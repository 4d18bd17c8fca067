import { fromAttributes } from 'beanboot/starter-kit';
import { invalidValue, limitExceeded, quoted } from '../errors.js';
import { decimalOf, isStorable, readNumber } from './numbers.js';

/** The SDK gives bytes, and the wire Base64. */
export type Binary = Uint8Array | string;

/** A value as DynamoDB has it. */
export interface Value {
  readonly S?: string;
  readonly N?: string;
  readonly B?: Binary;
  readonly BOOL?: boolean;
  readonly NULL?: true;
  readonly L?: readonly Value[];
  readonly M?: Values;
  readonly SS?: readonly string[];
  readonly NS?: readonly string[];
  readonly BS?: readonly Binary[];
}

export type Values = Readonly<Record<string, Value>>;

const MAX_DEPTH = 32;

export function fromValues(values: Values): Record<string, unknown> {
  return fromAttributes(values, readNumber);
}

/** As the SDK does it with `removeUndefinedValues`, but what that would change in silence is refused. */
export function toValues(item: object, path: readonly string[] = []): Values {
  const entries: [unknown, unknown][] =
    tagOf(item) === 'Map' ? [...(item as Map<unknown, unknown>)] : Object.entries(item);
  return Object.fromEntries(
    entries.flatMap(([name, value]) => {
      if (typeof name !== 'string') throw refusal(path, 'is a Map whose keys are no strings', 'Make them strings.');
      return isLeftOut(value) ? [] : [[name, toValue(value, [...path, name])]];
    }),
  );
}

/** `path` leads to the value, for errors. */
export function toValue(value: unknown, path: readonly string[]): Value {
  if (typeof value === 'string') return { S: value };
  if (typeof value === 'number' || typeof value === 'bigint') return { N: numberText(value, path) };
  if (typeof value === 'boolean') return { BOOL: value };
  if (value === null) return { NULL: true };
  if (typeof value !== 'object')
    throw refusal(path, `is ${value === undefined ? 'undefined' : `a ${typeof value}`}`, 'Give it a value.');
  if (ArrayBuffer.isView(value) || tagOf(value) === 'ArrayBuffer') return { B: bytesOf(value as ArrayBuffer) };
  if ('toAttributeValue' in value && typeof value.toAttributeValue === 'function')
    return { N: storable(String(value), path) };
  if (tagOf(value) === 'Set') return toSet([...(value as Set<unknown>)], path);

  if (path.length > MAX_DEPTH)
    throw limitExceeded(
      `${nameOf(path.slice(0, 1))} nests more than ${MAX_DEPTH} deep, or contains itself. Flatten it.`,
    );
  if (Array.isArray(value))
    return { L: value.filter((it) => !isLeftOut(it)).map((it, at) => toValue(it, [...path, `${at}`])) };
  if (isPlain(value) || tagOf(value) === 'Map') return { M: toValues(value, path) };
  const kind = value.constructor?.name;
  throw refusal(
    path,
    `is of the class ${kind}`,
    kind === 'Date' ? 'Store its toISOString(), or a number.' : 'Make it a plain object.',
  );
}

/** Whether it is an object literal, also of another realm. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || !value) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return !prototype || !Object.getPrototypeOf(prototype);
}

function isLeftOut(value: unknown): boolean {
  return value === undefined || typeof value === 'function';
}

function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

function toSet(members: readonly unknown[], path: readonly string[]): Value {
  const values: Value[] = members
    .filter((it) => it !== undefined)
    .map((it) => (tagOf(Object(it)) === 'Set' ? {} : toValue(it, path)));
  if (!values.length)
    throw refusal(path, 'is an empty set, which DynamoDB cannot hold', 'Leave it out, or use a list.');
  const kind = (['S', 'N', 'B'] as const).find((it) => values.every((value) => it in value));
  if (kind) return { [`${kind}S`]: values.map((value) => value[kind]) };
  throw refusal(path, 'is a set, and not one of only strings, only numbers or only bytes', 'Use a list.');
}

function numberText(value: number | bigint, path: readonly string[]): string {
  if (Number.isSafeInteger(value)) return String(value);
  if (typeof value === 'number' && !(Math.abs(value) <= Number.MAX_SAFE_INTEGER)) {
    throw Number.isFinite(value)
      ? refusal(path, 'is past 2^53, where a number may have lost digits', 'Use a bigint or a string.')
      : refusal(path, `is ${value}`, 'Give it a finite number.');
  }
  return storable(String(value), path);
}

function storable(text: string, path: readonly string[]): string {
  const decimal = decimalOf(text);
  if (decimal && isStorable(decimal)) return text;
  throw refusal(
    path,
    "is outside DynamoDB's numbers, which have 38 digits and lie between 1e-130 and 1e126",
    'Use a string.',
  );
}

/** Bytes for the SDK, and Base64 for JSON. It is a copy, as the caller may reuse its buffer. */
export function bytesOf(given: ArrayBuffer | ArrayBufferView): Uint8Array {
  const view = ArrayBuffer.isView(given)
    ? new Uint8Array(given.buffer, given.byteOffset, given.byteLength)
    : new Uint8Array(given);
  const bytes = view.slice();
  return Object.defineProperty(bytes, 'toJSON', { value: () => base64Of(bytes) });
}

export function base64Of(binary: Binary): string {
  return typeof binary === 'string' ? binary : Buffer.from(binary).toString('base64');
}

function nameOf(path: readonly string[]): string {
  return path.map(quoted).join(' > ');
}

function refusal(path: readonly string[], fault: string, remedy: string): Error {
  return invalidValue(`${path.length ? nameOf(path) : 'The item'} ${fault}. ${remedy}`);
}
