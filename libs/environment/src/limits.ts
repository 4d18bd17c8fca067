import { BeanbootError } from './errors/beanboot-error.js';

/** How deep settings, placeholders and profile expressions may nest. */
export const MAX_DEPTH = 100;

/** How many characters a text may have once its placeholders are filled. */
export const MAX_EXPANDED_LENGTH = 1_048_576;

export function limitDepth(depth: number, what: string): void {
  if (depth > MAX_DEPTH) {
    throw new BeanbootError('LIMIT_EXCEEDED', `${what} nests more than ${MAX_DEPTH} levels deep. Flatten it.`);
  }
}
