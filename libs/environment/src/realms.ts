// Jest runs tests in a realm of their own, while Node's built-ins make their promises and errors in the main one.
// There `instanceof` says no.
import { nodeUtil } from './node-util.js';

/** Whether a value is a native promise, of any realm. Other thenables are not. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return value instanceof Promise || (isForeign(value) && nodeUtil().types.isPromise(value));
}

/** Whether a value is an error, of any realm. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || (isForeign(value) && nodeUtil().types.isNativeError(value));
}

/** Whether a value is an object literal, of any realm. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  const prototype: unknown = !!value && typeof value === 'object' && Object.getPrototypeOf(value);
  return !!prototype && Object.getPrototypeOf(prototype) === null;
}

function isForeign(value: unknown): boolean {
  return !!value && typeof value === 'object' && !(value instanceof Object);
}
