import { CurrentContext, onModule, onModuleVersion, prop, type AutoConfiguration } from 'beanboot';
import { maskingReplacer, Pipeline, processSingletons, propertiesIfUsed } from 'beanboot/starter-kit';
import { notInstalled } from '../not-installed.js';
import { ownAutoConfiguration } from '../own.js';
import { flag, POWERTOOLS_VERSIONS, serviceName } from './settings.js';
import { STEP_ORDER } from './step-order.js';
import { PowertoolsLogger } from './types.js';

const Settings = propertiesIfUsed('powertools', {
  serviceName: serviceName(),
  logLevel: prop
    .oneOf('TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'CRITICAL', 'SILENT')
    .optional()
    .describe("The lowest level that is written. Lambda's own log level beats it"),
  logger: {
    sampleRate: prop.number().optional().describe('The share of invocations that log at DEBUG, from 0 to 1'),
    logEvent: flag().default(false).describe('Logs each event'),
  },
});

/** Lambda reads these two, so they are not searched for secrets. A field of the same name may hold anything else. */
const HEAD = /^level:(TRACE|DEBUG|INFO|WARN|ERROR|CRITICAL)$|^timestamp:\d{4}-\d\d-\d\dT[\d:.]{12}(Z|[+-][\d:]{5})$/;

const isInHead = (key: string, value: unknown): boolean =>
  (key === 'level' || key === 'timestamp') && typeof value === 'string' && HEAD.test(`${key}:${value}`);

/** Provides `PowertoolsLogger`, with known secrets masked. */
export const powertoolsLoggerAutoConfiguration: AutoConfiguration = ownAutoConfiguration('powertools-logger')
  .when(
    onModule('@aws-lambda-powertools/logger'),
    onModuleVersion('@aws-lambda-powertools/logger', POWERTOOLS_VERSIONS),
  )
  .imports(
    processSingletons([PowertoolsLogger], [Pipeline], async (logger, pipeline) =>
      (await import('./invocations/log-context.js')).withLogContext(logger, pipeline, STEP_ORDER.logger),
    ),
  )
  .define((c) => {
    c.bean(PowertoolsLogger)
      .onMissing()
      .lazy()
      .factory([Settings, CurrentContext], async ({ serviceName, logLevel, logger: own }, { environment }) => {
        const { Logger } = await import('@aws-lambda-powertools/logger').catch(notInstalled);
        const masked = maskingReplacer(environment);
        const logger = new Logger({
          serviceName,
          logLevel,
          sampleRateValue: own.sampleRate,
          jsonReplacerFn: (key, value) => (isInHead(key, value) ? value : masked(key, value)),
        });
        // Only a variable would set this.
        logger.getLogEvent = () => own.logEvent;
        return logger;
      });
  });

export default powertoolsLoggerAutoConfiguration;
