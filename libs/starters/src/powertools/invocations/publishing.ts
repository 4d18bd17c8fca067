import type { InstrumentList, Running } from '#instruments';
import type { Metrics } from '../types.js';
import { perInvocation } from './per-invocation.js';

/** Gives each invocation metrics of its own, and publishes them when it ends. A test's double is left as it is. */
export function publishing(base: Metrics, instruments: InstrumentList): Metrics {
  if (!('isSingleMetric' in (base as object))) return base;
  // The cold start is counted here, so a call of `captureColdStartMetric` must not count it again.
  Object.assign(base, { coldStart: false });
  const inUse = new WeakMap<Running, Metrics>();

  instruments.add(async (running, next) => {
    if (running.isCold) countColdStart(base, running);
    try {
      return await next();
    } finally {
      // Code that has made the bean itself may also use it directly.
      for (const metrics of [inUse.get(running) ?? [], base].flat()) publish(metrics);
    }
  });

  return perInvocation(base, instruments, {
    lasting: ['setDefaultDimensions', 'clearDefaultDimensions'],
    copyFor(running) {
      const copy = Object.assign(singleMetricOf(base), { isSingleMetric: false, coldStart: false });
      inUse.set(running, copy);
      return copy;
    },
    afterCall(result, name, instance) {
      // Outside an invocation there is no end to wait for.
      if (name === 'addMetric' && instance === base) queueMicrotask(() => publish(base));
      return name === 'singleMetric' ? asEnabledAs(base, result as Metrics) : result;
    },
  });
}

/** A new instance with the same namespace and default dimensions. Powertools has no other way to copy those. */
function singleMetricOf(base: Metrics): Metrics {
  return asEnabledAs(base, base.singleMetric());
}

function asEnabledAs(base: Metrics, other: Metrics): Metrics {
  return Object.assign(other, { disabled: Reflect.get(base, 'disabled') });
}

function countColdStart(base: Metrics, { context }: Running): void {
  const metric = singleMetricOf(base);
  const functionName: string | undefined = Reflect.get(base, 'functionName') ?? context?.functionName;
  if (functionName) metric.addDimension('function_name', functionName);
  metric.addMetric('ColdStart', 'Count', 1);
}

/** Work that is done must not fail over its metrics. */
function publish(metrics: Metrics): void {
  try {
    if (metrics.hasStoredMetrics()) metrics.publishStoredMetrics();
  } catch (error) {
    console.error('beanboot: metrics could not be published:', error);
  }
}
