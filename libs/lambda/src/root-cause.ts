import { BeanbootError, describeError, isError, redact, type LayeredEnvironment } from '#environment';

/**
 * Lambda posts an error's name, message and stack, and drops its `cause`. So the causes are added to the message,
 * on the very same error, which middleware further out may still want to recognise. Known secrets are masked.
 */
export function withRootCause(error: unknown, { secrets }: LayeredEnvironment): unknown {
  if (!isError(error) || error instanceof BeanbootError) return error;
  const message = redact(describeError(error), secrets);
  if (message === error.message) return error;
  const stack = redact(error.stack ?? '', secrets);
  Reflect.defineProperty(error, 'stack', { value: stack, configurable: true, writable: true });
  Reflect.defineProperty(error, 'message', { value: message, configurable: true, writable: true });
  return error;
}
