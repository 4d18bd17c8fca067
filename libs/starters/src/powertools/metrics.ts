import { CurrentContext, onModule, onModuleVersion, prop, type AutoConfiguration } from 'beanboot';
import { maskJson, Pipeline, processSingletons, propertiesIfUsed, rehearsal } from 'beanboot/starter-kit';
import { notInstalled } from '../not-installed.js';
import { ownAutoConfiguration } from '../own.js';
import { flag, POWERTOOLS_VERSIONS, serviceName } from './settings.js';
import { STEP_ORDER } from './step-order.js';
import { Metrics } from './types.js';

const Settings = propertiesIfUsed('powertools', {
  serviceName: serviceName(),
  metrics: {
    namespace: prop.string().optional().describe('In CloudWatch. Unset, it is the name of the service'),
    functionName: prop.string().optional().describe("For the cold start's metric. Unset, the function's own"),
    defaultDimensions: prop.map(prop.string()).describe('Added to every metric'),
    disabled: flag().optional().describe('Publishes nothing'),
  },
});

const Rehearsal = rehearsal('metrics', async () => {
  const { Metrics: Library } = await import('@aws-lambda-powertools/metrics').catch(notInstalled);
  const metrics = new Library({ namespace: 'rehearsal' });
  metrics.addMetric('rehearsal', 'Count', 1);
  metrics.serializeMetrics();
});

/** The instances that the starter has made itself. */
const defaults = /* @__PURE__ */ new WeakSet<Metrics>();

/** Provides `Metrics`, and publishes them at the end of each invocation. */
export const powertoolsMetricsAutoConfiguration: AutoConfiguration = ownAutoConfiguration('powertools-metrics')
  .when(
    onModule('@aws-lambda-powertools/metrics'),
    onModuleVersion('@aws-lambda-powertools/metrics', POWERTOOLS_VERSIONS),
  )
  .imports(
    processSingletons([Metrics], [Pipeline, CurrentContext], async (metrics, pipeline, { environment }) =>
      (await import('./invocations/publishing.js')).publishing(metrics, pipeline, {
        order: STEP_ORDER.metrics,
        isOnlyABean: defaults.has(metrics),
        mask: (json) => maskJson(environment, json),
      }),
    ),
  )
  .define((c) => {
    c.bean(Metrics)
      .onMissing()
      .lazy()
      .dependsOn(Rehearsal)
      .factory([Settings], async ({ serviceName, metrics: { namespace, disabled, ...options } }) => {
        const { Metrics: Library } = await import('@aws-lambda-powertools/metrics').catch(notInstalled);
        const metrics = new Library({ ...options, serviceName, namespace: namespace || serviceName });
        if (disabled !== undefined) (await import('./invocations/internals.js')).setDisabled(metrics, disabled);
        defaults.add(metrics);
        return metrics;
      })
      // Left to dispose itself, it would warn that there is nothing to publish.
      .dispose((metrics) => metrics.hasStoredMetrics() && metrics.publishStoredMetrics());
  });

export default powertoolsMetricsAutoConfiguration;
