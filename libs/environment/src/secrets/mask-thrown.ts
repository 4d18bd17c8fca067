import { append } from '../append.js';
import { inspectUncut, nodeUtil } from '../node-util.js';
import { isError } from '../realms.js';
import type { Secrets } from './secrets.js';

/** An error may hold a socket, and through that half the process. */
const MAX_OBJECTS = 50_000;

type Member = readonly [key: PropertyKey, value: unknown];

/**
 * Gives what was thrown with every known secret masked: in its message and stack, its causes, and whatever else it
 * holds. An error stays the same object, which middleware may want to recognise. Any other object that holds a secret
 * may be in use elsewhere, so a masked copy takes its place.
 */
export function maskThrown(thrown: unknown, secrets: Secrets): unknown {
  if (!isObject(thrown)) return secrets.maskScalar(thrown);
  const { members, tainted } = search(thrown, secrets);

  const replacements = new Map(Array.from(tainted, (it) => [it, replacementFor(it, secrets)]));
  const masked = (value: unknown): unknown =>
    isObject(value) ? (replacements.get(value) ?? value) : secrets.maskScalar(value);

  for (const [original, replacement] of replacements) {
    if (!isObject(replacement)) continue;
    for (const [key, value] of members.get(original) ?? []) {
      const { enumerable = false } = Object.getOwnPropertyDescriptor(original, key) ?? {};
      const name = typeof key === 'string' && !Array.isArray(original) ? secrets.mask(key) : key;
      if (name !== key) Reflect.deleteProperty(replacement, key);
      Reflect.defineProperty(replacement, name, {
        value: masked(value),
        enumerable,
        configurable: true,
        writable: true,
      });
    }
  }
  return withSafeJson(masked(thrown), secrets);
}

/** An error's `toJSON` may show what its properties do not. */
function withSafeJson(thrown: unknown, secrets: Secrets): unknown {
  if (!isError(thrown) || !('toJSON' in thrown)) return thrown;
  try {
    const json: unknown = JSON.parse(JSON.stringify(thrown));
    const safe = maskThrown(json, secrets);
    if (safe !== json) Reflect.defineProperty(thrown, 'toJSON', { value: () => safe, configurable: true });
  } catch {
    // Then no log can write it as JSON either.
  }
  return thrown;
}

/** Finds all that a value leads to, and which of that holds a secret or leads to one. */
function search(root: object, secrets: Secrets): { members: Map<object, Member[]>; tainted: Set<object> } {
  const members = new Map<object, Member[]>();
  const holders = new Map<object, object[]>([[root, []]]);
  const tainted = new Set<object>();

  for (const object of holders.keys()) {
    if (members.size === MAX_OBJECTS) break;
    try {
      if (isOpaque(object) && secrets.showIn(Buffer.isBuffer(object) ? String(object) : object)) tainted.add(object);
      members.set(object, isOpaque(object) ? [] : membersOf(object));
    } catch {
      // What cannot be looked into, such as a revoked proxy, cannot be logged either.
    }
    for (const [key, value] of members.get(object) ?? []) {
      if (isObject(value)) append(holders, value, object);
      else if (!Object.is(secrets.maskScalar(value), value)) tainted.add(object);
      if (!Array.isArray(object) && secrets.maskScalar(key) !== key) tainted.add(object);
    }
  }
  for (const object of tainted) for (const holder of holders.get(object) ?? []) tainted.add(holder);
  return { members, tainted };
}

/** Its own data. No getter is called, except those of an error that a log would call. */
function membersOf(object: object): Member[] {
  const own = Reflect.ownKeys(object).flatMap((key): Member[] => {
    const descriptor = Object.getOwnPropertyDescriptor(object, key);
    return descriptor && 'value' in descriptor ? [[key, descriptor.value]] : [];
  });
  if (!isError(object)) return own;
  const logged = ['name', 'message', 'stack', ...Object.keys(object)];
  return [...own, ...logged.map((key): Member => [key, Reflect.get(object, key)])];
}

/** It shows more than its properties, as a `Map` or a `URL` does. */
function isOpaque(object: object): boolean {
  const { inspect, types } = nodeUtil();
  const isCollection = types.isMap(object) || types.isSet(object) || ArrayBuffer.isView(object);
  return !isError(object) && (isCollection || types.isPromise(object) || inspect.custom in object);
}

function replacementFor(object: object, secrets: Secrets): unknown {
  if (isOpaque(object)) {
    return secrets.mask(Buffer.isBuffer(object) ? String(object) : inspectUncut(object));
  }
  if (isError(object) && isChangeable(object)) return object;
  const blank = isError(object) ? new Error() : Array.isArray(object) ? [] : {};
  return Object.setPrototypeOf(blank, Object.getPrototypeOf(object));
}

function isChangeable(error: Error): boolean {
  const descriptors = Object.values(Object.getOwnPropertyDescriptors(error));
  return Object.isExtensible(error) && descriptors.every(({ configurable }) => configurable);
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
