import { createContext } from 'beanboot';
import { Pipeline } from 'beanboot/starter-kit';
import { onTestFinished } from 'vitest';

/** A context with these steps, which lasts as long as the test. */
export function contextWith(...steps) {
  const context = createContext({ env: {} });
  onTestFinished(() => context.close());
  context.bean().factory([Pipeline], (pipeline) => steps.forEach((step) => pipeline.add(step)));
  return context;
}

export const failedIn = ({ batchItemFailures }) => batchItemFailures.map(({ itemIdentifier }) => itemIdentifier);
