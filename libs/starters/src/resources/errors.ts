import { BeanbootError } from 'beanboot';

export function invalidValue(message: string, options?: ErrorOptions): BeanbootError {
  return new BeanbootError('INVALID_VALUE', message, options);
}

export function invalidDefinition(message: string): BeanbootError {
  return new BeanbootError('INVALID_DEFINITION', message);
}

export function limitExceeded(message: string): BeanbootError {
  return new BeanbootError('LIMIT_EXCEEDED', message);
}

/** Says which element of a list an error is about. */
export function aboutElement(at: number, error: unknown): unknown {
  if (!(error instanceof BeanbootError)) return error;
  const message = `Nothing was sent, because of the element at index ${at}. ${error.problems[0]?.message}`;
  return new BeanbootError(error.code, message, error.cause === undefined ? undefined : { cause: error.cause });
}

/** The compiler misses a misspelt option in an object that is no literal, and a condition would then be dropped. */
export function refuseUnknown(given: unknown, known: readonly string[], what: string, refuse = invalidValue): void {
  if (typeof given !== 'object' || !given) throw refuse(`${what} takes an object of ${known.join(', ')}.`);
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown !== undefined) throw refuse(`${what} does not take ${quoted(unknown)}. It takes ${known.join(', ')}.`);
}

/** A name may come from a request, so it is cut short and cannot break a line. */
export function quoted(name: string): string {
  return JSON.stringify(name.length > 60 ? `${name.slice(0, 60)}…` : name);
}
