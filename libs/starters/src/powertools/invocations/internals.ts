// What beanboot needs of Powertools that has no public way. internals.test.ts fails if a release changes any of it.
import type { Metrics, PowertoolsLogger, Tracer } from '../types.js';

/** `singleMetric()` is the only way to copy a namespace and default dimensions, but its result publishes each metric at once. */
export function stopPublishingAtOnce(single: Metrics): void {
  Reflect.set(single, 'isSingleMetric', false);
}

/** Only a variable sets this, and `singleMetric()` does not pass it on. */
export function setDisabled(metrics: Metrics, isDisabled: boolean): void {
  Reflect.set(metrics, 'disabled', isDisabled);
}

export function isDisabled(metrics: Metrics): boolean {
  return Reflect.get(metrics, 'disabled') === true;
}

/** What it was given for the cold start's metric. */
export function functionNameOf(metrics: Metrics): string | undefined {
  return Reflect.get(metrics, 'functionName');
}

/** To itself, each new logger has had a cold start. */
export function setColdStart(logger: PowertoolsLogger, isCold: boolean): void {
  Reflect.set(logger, 'getColdStart', () => isCold);
}

/** Its `jsonReplacerFn` can be given only as it is made, and sees neither keys nor the finished line. */
export function changeLines(logger: PowertoolsLogger, change: (line: string) => string): void {
  const output: Record<string, (...given: unknown[]) => void> = Reflect.get(logger, 'console');
  const changing = new Proxy(output, {
    get:
      (_, method: string) =>
      (line: unknown, ...rest: unknown[]) =>
        output[method]?.(typeof line === 'string' && line.startsWith('{') ? change(line) : line, ...rest),
  });
  Reflect.set(logger, 'console', changing);
}

export function sampleRateOf(logger: PowertoolsLogger): number {
  return Reflect.get(logger, 'powertoolsLogData')?.sampleRateValue ?? 0;
}

/** Only variables set these. */
export function setCapturing(
  tracer: Tracer,
  { response, error }: { readonly response: boolean; readonly error: boolean },
): void {
  Reflect.set(tracer, 'captureResponse', response);
  Reflect.set(tracer, 'captureError', error);
}
