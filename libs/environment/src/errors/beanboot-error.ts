import { shared } from '../formats.js';
import { BeanbootError as ErrorClass, type ErrorCode, type Problem } from './error-class.js';

export type { ErrorCode, Problem };

/** Every failure that beanboot reports. Its message holds the root cause too, because Lambda drops `cause`. */
export const BeanbootError: typeof ErrorClass = /* @__PURE__ */ shared('BeanbootError', ErrorClass);
export type BeanbootError = ErrorClass;

/** Reports problems together, under the code of the first. */
export function errorOf(problems: readonly Problem[], cause?: unknown): BeanbootError {
  const text = problems.map(({ code, message }, at) => (at ? `${code}: ${message}` : message)).join('\n\n');
  const error = new BeanbootError(
    problems[0]?.code ?? 'INVALID_DEFINITION',
    text,
    cause === undefined ? cause : { cause },
  );
  return Object.assign(error, { problems });
}

/** The error for something that is asked at the wrong time. */
export function wrongState(message: string): BeanbootError {
  return new BeanbootError('WRONG_STATE', message);
}

/** The error for a source of settings or definitions that cannot be used. */
export function invalidSource(message: string, options?: ErrorOptions): BeanbootError {
  return new BeanbootError('INVALID_SOURCE', message, options);
}

/** The error for a setting whose value cannot be used. */
export function invalidProperty(message: string): BeanbootError {
  return new BeanbootError('INVALID_PROPERTY', message);
}
