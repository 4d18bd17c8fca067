import type { Delivery } from '#idempotency';
import { BeanbootError } from 'beanboot';

/** A key as plain JSON. Whatever would be the same for different pieces of work is refused. */
export function hashable({ key, origin, lambdaContext }: Delivery): unknown {
  const isOwnKey = origin === 'function';
  let losesPart = false;
  const text = JSON.stringify(key, function (this: Record<string, unknown>, name, it) {
    losesPart ||= isOwnKey && !survivesJson(this[name], it);
    if (it instanceof Map || it instanceof Set) return [...it];
    return typeof it === 'bigint' ? String(it) : it;
  });
  const isEmpty = text === undefined || !/[^\s"{}[\],]/.test(text.replaceAll('null', ''));
  // Each tenant has an environment of its own, but all have one table.
  if (!isEmpty && !losesPart) return ['key', JSON.parse(text), ...[lambdaContext?.tenantId ?? []].flat()];
  const why = isOwnKey
    ? 'The key function gave nothing, or a part that is undefined or no plain data. Correct it, or the sender.'
    : 'The event is empty. Give idempotency a key function, or correct the sender.';
  throw new BeanbootError('INVALID_EVENT', `There is no idempotency key in this input. ${why}`);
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

/** Gives the prefix of a delivery's key. */
export function prefixChooser(): (delivery: Delivery) => string | undefined {
  const handlerByFunction = new Map<string | undefined, object>();
  return ({ keyPrefix, origin, handler, lambdaContext }) => {
    const functionName = lambdaContext?.functionName;
    if (keyPrefix || origin === 'record') return keyPrefix || functionName;
    if (!handlerByFunction.has(functionName)) handlerByFunction.set(functionName, handler);
    if (handlerByFunction.get(functionName) === handler) return functionName;
    throw new BeanbootError(
      'INVALID_DEFINITION',
      "Two idempotent handlers run as one function, so each would take the other's keys for done. Give each a keyPrefix.",
    );
  };
}
