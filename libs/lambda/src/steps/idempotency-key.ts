import { BeanbootError } from '#environment';
import type { Call } from '../pipeline/types.js';
import type { IdempotencyKey, IdempotencyStore } from './idempotency-store.js';

/** One event or record, on its way to the handler's function. */
export interface Delivery {
  readonly key: unknown;
  /** What gave the key: the handler's key function, a record's id, or the whole event. */
  readonly origin: 'function' | 'record' | 'event';
  /** The same object for all the deliveries to one handler. */
  readonly handler: object;
  readonly keyPrefix: string | undefined;
  readonly call: Call;
}

/** Keys are stored, so what this gives for a delivery must never change. */
export function keyOf(delivery: Delivery, store: IdempotencyStore): IdempotencyKey {
  return { prefix: prefixOf(delivery, store), value: valueOf(delivery) };
}

/** A key as plain JSON. Whatever would be the same for different pieces of work is refused. */
function valueOf({ key, origin, call }: Delivery): unknown {
  const isOwnKey = origin === 'function';
  let losesPart = false;
  let isRounded = false;
  const text = JSON.stringify(key, function (this: Record<string, unknown>, name, it) {
    losesPart ||= isOwnKey && !survivesJson(this[name], it);
    isRounded ||= Number.isInteger(it) && !Number.isSafeInteger(it);
    if (it instanceof Map || it instanceof Set) return [...it];
    return typeof it === 'bigint' ? String(it) : it;
  });
  if (isRounded) {
    throw new BeanbootError(
      'INVALID_EVENT',
      'The idempotency key holds a whole number past 2^53, which may have been rounded to that of another input. Have it sent as text, or give a key function that leaves it out.',
    );
  }
  const isEmpty = text === undefined || !/[^\s"{}[\],]/.test(text.replaceAll('null', '')) || isBlank(key);
  // Each tenant has an environment of its own, but all have one table.
  if (!isEmpty && !losesPart) return ['key', JSON.parse(text), ...[call.context?.tenantId ?? []].flat()];
  const why = isOwnKey
    ? 'The key function gave only blanks, or a part that is undefined or no plain data. Correct it, or the sender.'
    : 'The event is empty, or holds only blanks. Give idempotency a key function, or correct the sender.';
  throw new BeanbootError('INVALID_EVENT', `There is no idempotency key in this input. ${why}`);
}

/** Whether it has no value but for its names, which are the same in every key. */
function isBlank(given: unknown): boolean {
  if (ArrayBuffer.isView(given)) return !given.byteLength;
  const part: unknown = typeof Object(given).toJSON === 'function' ? Object(given).toJSON() : given;
  if (typeof part === 'string') return !part.trim();
  if (typeof part !== 'object' || !part) return part === null || part === undefined;
  return (part instanceof Map || part instanceof Set ? [...part.values()] : Object.values(part)).every(isBlank);
}

/** `written` is what the part's `toJSON` gave, if it has one. An instance of a class may keep its state out of sight. */
function survivesJson(part: unknown, written: unknown): boolean {
  if (typeof written === 'number') return Number.isFinite(written);
  if (written === null) return part === null;
  if (typeof written !== 'object') return !['undefined', 'function', 'symbol'].includes(typeof written);
  const isPlain = !Object.getPrototypeOf(Object.getPrototypeOf(written) ?? Object.prototype);
  return (
    isPlain || Array.isArray(written) || ArrayBuffer.isView(written) || written instanceof Map || written instanceof Set
  );
}

/** For each store, the handler whose keys go by a function's name. */
const handlersByStore = /* @__PURE__ */ new WeakMap<IdempotencyStore, Map<string | undefined, object>>();

function prefixOf({ keyPrefix, origin, handler, call }: Delivery, store: IdempotencyStore): string | undefined {
  const functionName = call.context?.functionName;
  if (keyPrefix || origin === 'record') return keyPrefix || functionName;

  const handlers = handlersByStore.get(store) ?? new Map();
  handlersByStore.set(store, handlers);
  if (!handlers.has(functionName)) handlers.set(functionName, handler);
  if (handlers.get(functionName) === handler) return functionName;
  throw new BeanbootError(
    'INVALID_DEFINITION',
    "Two idempotent handlers run as one function, so each would take the other's keys for done. Give each a keyPrefix.",
  );
}
