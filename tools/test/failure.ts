import { BeanbootError } from 'beanboot';

/** The BeanbootError that a promise rejects with, or that a function throws. Anything else fails the test. */
export async function failureOf(work) {
  try {
    await (typeof work === 'function' ? work() : work);
  } catch (error) {
    if (error instanceof BeanbootError) return error;
    throw error;
  }
  throw new Error('Expected a BeanbootError, but nothing failed.');
}

export const tick = (ms = 0) => new Promise((resolve) => setTimeout(resolve, ms));

/** A promise that the test settles. */
export function gate() {
  let open, fail;
  const promise = new Promise((resolve, reject) => ([open, fail] = [resolve, reject]));
  return { promise, open, fail };
}
