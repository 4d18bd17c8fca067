import { BeanbootError, causesOf, describeError, isError } from '#environment';

/** How many members of an `AggregateError` are listed. */
const MAX_MEMBERS = 10;

/**
 * Lambda posts an error's name, message and stack, and drops its `cause`. Middleware may send the message to a client,
 * so the causes go into the stack, which only operators see. It stays the very same error.
 */
export function withCausesInStack(error: unknown): unknown {
  if (!isError(error) || error instanceof BeanbootError) return error;
  const members: unknown[] = error instanceof AggregateError ? error.errors.slice(0, MAX_MEMBERS) : [];
  const causes = new Set([error, ...members].flatMap(causesOf));
  causes.delete(error);

  const stack = error.stack ?? String(error);
  const added = Array.from(
    causes,
    (cause) => `\nCaused by: ${(isError(cause) && cause.stack) || describeError(cause)}`,
  );
  // The same error may be thrown by every invocation.
  const value = stack + added.filter((text) => !stack.includes(text)).join('');
  if (added.length) Reflect.defineProperty(error, 'stack', { value, configurable: true, writable: true });
  return error;
}
