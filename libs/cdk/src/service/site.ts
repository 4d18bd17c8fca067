import type { BeanbootFunction } from '../beanboot-function.js';
import { refuseUnknown } from './mistakes.js';
import type { TriggerProps } from './props.js';
import type { Reader } from './queues.js';

/** A function that is to get its trigger. */
export interface Site {
  readonly name: string;
  readonly lambda: BeanbootFunction;
  readonly props: TriggerProps;
}

/** What the mapping of a queue and that of a stream both take. */
export const MAPPING_PROPS = [
  'enabled',
  'batchSize',
  'maxBatchingWindow',
  'filters',
  'filterEncryption',
  'metricsConfig',
] as const;

export function allowProps({ lambda, props }: Site, kind: string, names: readonly (keyof TriggerProps)[]): void {
  refuseUnknown(lambda, props, names, `a prop of the trigger of a ${kind}`);
}

/** A timeout that only the deployment knows may be Lambda's longest. */
export function readerOf({ name, lambda: { timeout }, props: { maxBatchingWindow: window } }: Site): Reader {
  return {
    name,
    timeout: timeout?.isUnresolved() ? 900 : (timeout?.toSeconds() ?? 3),
    window: window?.isUnresolved() ? 300 : (window?.toSeconds() ?? 0),
  };
}
