import { ORDER, type Call, type Pipeline } from 'beanboot/starter-kit';
import { functionNameOf, isDisabled, setDisabled, stopPublishingAtOnce } from '../internals.js';
import type { Metrics } from '../types.js';
import { facadeOf, libraryOf } from './facade.js';
import { withoutRouting } from './subclasses.js';

const METHODS = [
  'singleMetric',
  'addMetric',
  'hasStoredMetrics',
  'publishStoredMetrics',
  'serializeMetrics',
  'logMetrics',
];

/** Gives each call metrics of its own, and publishes them when it ends. A test's double is left as it is. */
export function publishing(base: Metrics, pipeline: Pipeline): Metrics {
  const library = libraryOf(base, METHODS);
  // A class that a test has mocked as a whole has the methods, and they give nothing.
  if (!library || Reflect.apply(Reflect.get(library, 'hasStoredMetrics'), base, []) === undefined) return base;

  // The cold start is counted here, and must not be counted again.
  base.captureColdStartMetric = () => {};
  /** The calls that are under way, each with its copy once that has a metric. */
  const running = new Map<Call, Metrics | undefined>();
  const singleMetric = (): Metrics => withoutRouting(base, () => asEnabledAs(base, base.singleMetric()));

  function publish(metrics: Metrics): void {
    try {
      withoutRouting(base, () => metrics.hasStoredMetrics() && metrics.publishStoredMetrics());
    } catch (error) {
      // Work that is done must not fail over its metrics.
      pipeline.logError(error, 'beanboot: metrics could not be published');
    }
  }

  pipeline.add({
    order: ORDER.observe + 2,
    async aroundCall(call, next) {
      if (call.isCold) countColdStart(singleMetric(), functionNameOf(base) ?? call.context?.functionName);
      running.set(call, undefined);
      try {
        return await next();
      } finally {
        // Code that has made the bean itself may also use it directly.
        for (const metrics of [running.get(call) ?? [], base].flat()) publish(metrics);
        running.delete(call);
      }
    },
  });

  return facadeOf(base, pipeline, {
    library,
    lasting: ['setDefaultDimensions', 'clearDefaultDimensions'],
    copyFor() {
      const copy = singleMetric();
      stopPublishingAtOnce(copy);
      return copy;
    },
    afterCall(result, name, { instance, call }) {
      if (name === 'singleMetric') return asEnabledAs(base, result as Metrics);
      if (name !== 'addMetric') return result;
      // Outside a call, and for late code, there is no end to wait for.
      if (call && running.has(call)) running.set(call, instance);
      else queueMicrotask(() => publish(instance));
      return result;
    },
  });
}

function asEnabledAs(base: Metrics, other: Metrics): Metrics {
  setDisabled(other, isDisabled(base));
  return other;
}

function countColdStart(metric: Metrics, functionName: string | undefined): void {
  if (functionName) metric.addDimension('function_name', functionName);
  metric.addMetric('ColdStart', 'Count', 1);
}
