import { CurrentContext, maskSecrets, onModule, onModuleVersion, prop, type AutoConfiguration } from 'beanboot';
import { Pipeline, processSingletons, propertiesIfUsed } from 'beanboot/starter-kit';
import { notInstalled } from '../not-installed.js';
import { ownAutoConfiguration } from '../own.js';
import { POWERTOOLS_VERSIONS, serviceName } from './settings.js';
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
    logEvent: prop.boolean().default(false).describe('Logs each event'),
  },
});

/** Lambda reads these two, so they are not searched for secrets. */
const UNMASKED = ['level', 'timestamp'];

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
        const logger = new Logger({
          serviceName,
          logLevel,
          sampleRateValue: own.sampleRate,
          jsonReplacerFn: (key, value) =>
            typeof value === 'string' && !UNMASKED.includes(key) ? maskSecrets(environment, value) : value,
        });
        // Only a variable would set this.
        logger.getLogEvent = () => own.logEvent;
        return logger;
      });
  });

export default powertoolsLoggerAutoConfiguration;
