import type { Call, Pipeline } from 'beanboot/starter-kit';
import { functionNameOf, isDisabled, setDisabled, stopPublishingAtOnce } from './internals.js';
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

/** What these leave in an instance is gone once it is published and cleared. */
const LEAVE_NO_TRACE = new Set<PropertyKey>([
  'addMetric',
  'addDimension',
  'addDimensions',
  'addMetadata',
  'singleMetric',
]);

const CARRY_DATA = new Set<PropertyKey>(['addMetadata', 'addDimension', 'addDimensions']);

interface PublishingOptions {
  readonly order: number;
  /** Whether nothing can reach the instance but through the bean. */
  readonly isOnlyABean: boolean;
  mask(json: string): string;
}

/** Gives each call metrics of its own, and publishes them when it ends. A test's double is left as it is. */
export function publishing(
  base: Metrics,
  pipeline: Pipeline,
  { order, isOnlyABean, mask }: PublishingOptions,
): Metrics {
  const library = libraryOf(base, METHODS);
  // A class that a test has mocked as a whole has the methods, and they give nothing.
  if (!library || Reflect.apply(Reflect.get(library, 'hasStoredMetrics'), base, []) === undefined) return base;

  // The cold start is counted here, and must not be counted again.
  base.captureColdStartMetric = () => {};
  const running = new Set<Call>();
  /** A new copy takes longer than the rest of a warm call's metrics, so one that is as good as new serves again. */
  let asNew = new WeakSet<Metrics>();
  let spare: Metrics | undefined;
  const singleMetric = (): Metrics => withoutRouting(base, () => asEnabledAs(base, base.singleMetric()));

  function publish(metrics: Metrics): void {
    try {
      withoutRouting(base, () => metrics.hasStoredMetrics() && metrics.publishStoredMetrics());
    } catch (error) {
      // Work that is done must not fail over its metrics.
      pipeline.logError(error, 'beanboot: metrics could not be published');
    }
  }

  const { facade, takeCopyOf } = facadeOf(base, pipeline, {
    library,
    lasting: ['setDefaultDimensions', 'clearDefaultDimensions'],
    // The rest of a metric's line is numbers and names, which CloudWatch has to get as they are.
    argumentsFor: (name, given) => (CARRY_DATA.has(name) ? given.map((it) => masked(it, mask)) : given),
    copyFor() {
      const copy = spare && asNew.has(spare) ? spare : singleMetric();
      spare = undefined;
      stopPublishingAtOnce(copy);
      if (isOnlyABean) asNew.add(copy);
      return copy;
    },
    afterCall(result, name, { instance, call }) {
      if (!LEAVE_NO_TRACE.has(name)) {
        if (instance === base) asNew = new WeakSet();
        else asNew.delete(instance);
      }
      // Outside a call, and for late code, there is no end to wait for.
      if (name === 'addMetric' && !(call && running.has(call))) queueMicrotask(() => publish(instance));
      return name === 'singleMetric' ? asEnabledAs(base, result as Metrics) : result;
    },
  });

  function end(call: Call): void {
    running.delete(call);
    const copy = takeCopyOf(call);
    // Code that has made the bean itself may also use it directly.
    for (const metrics of copy ? [copy, base] : [base]) publish(metrics);
    if (!copy || !asNew.has(copy)) return;
    copy.clearDimensions();
    copy.clearMetadata();
    spare = copy;
  }

  pipeline.add({
    order,
    aroundCall(call, next) {
      if (call.isCold) countColdStart(singleMetric(), functionNameOf(base) ?? call.context?.functionName);
      running.add(call);
      return next().finally(() => end(call));
    },
  });
  return facade;
}

/** It stays the same value unless it holds a secret. */
function masked(value: unknown, mask: PublishingOptions['mask']): unknown {
  let json: string | undefined;
  try {
    json = JSON.stringify(value);
  } catch {
    // Then it cannot be published either, and that is logged.
  }
  const safe = json && mask(json);
  return safe && safe !== json ? JSON.parse(safe) : value;
}

function asEnabledAs(base: Metrics, other: Metrics): Metrics {
  setDisabled(other, isDisabled(base));
  return other;
}

function countColdStart(metric: Metrics, functionName: string | undefined): void {
  if (functionName) metric.addDimension('function_name', functionName);
  metric.addMetric('ColdStart', 'Count', 1);
}
