// A schema takes no object for a number. So it is shown the nearest number, and what it leaves as it is gets its digits back.
import { isPlain } from './values.js';

/** What is deeper is refused later. */
const MAX_DEPTH = 34;

function isLong(value: unknown): boolean {
  return typeof value === 'object' && !!value && 'toAttributeValue' in value && typeof value.valueOf() === 'number';
}

/** A list or plain object with each member changed. If none changes, it is the same object. */
function mapped(value: unknown, change: (member: unknown, name: string) => unknown): unknown {
  if (!Array.isArray(value) && !isPlain(value)) return value;
  const entries = Object.entries(value).map(([name, member]) => [name, change(member, name), member] as const);
  if (entries.every(([, now, before]) => Object.is(now, before))) return value;
  return Array.isArray(value) ? entries.map(([, now]) => now) : Object.fromEntries(entries);
}

export function withNearestNumbers(value: unknown, path: readonly unknown[] = []): unknown {
  if (typeof value !== 'object' || path.length > MAX_DEPTH || path.includes(value)) return value;
  return isLong(value) ? Number(value) : mapped(value, (member) => withNearestNumbers(member, [...path, value]));
}

/** `shown` is what `withNearestNumbers` has made of `given`. */
export function withDigitsOf(given: unknown, shown: unknown, output: unknown): unknown {
  if (Object.is(given, shown)) return output;
  if (isLong(given)) return output === shown ? given : output;
  return mapped(output, (member, name) => withDigitsOf(Object(given)[name], Object(shown)[name], member));
}
