import { createContext } from 'beanboot';
import { onTestFinished } from 'vitest';

export const TRANSPORTS = ['light', 'sdk'];

/** The beans of some resources, in a context that is closed after the test. */
export async function open(types, properties) {
  const context = createContext({ env: {}, properties });
  onTestFinished(() => context.close());
  await context.refresh();
  return Promise.all(types.map((type) => context.resolve(type)));
}

export const range = (length) => Array.from({ length }, (_, at) => at);
