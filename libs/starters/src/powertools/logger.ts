import { CurrentContext, onModule, onModuleVersion, prop, type AutoConfiguration } from 'beanboot';
import { maskJson, Pipeline, processSingletons, propertiesIfUsed } from 'beanboot/starter-kit';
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

/** Provides `PowertoolsLogger`, with known secrets masked. */
export const powertoolsLoggerAutoConfiguration: AutoConfiguration = ownAutoConfiguration('powertools-logger')
  .when(
    onModule('@aws-lambda-powertools/logger'),
    onModuleVersion('@aws-lambda-powertools/logger', POWERTOOLS_VERSIONS),
  )
  .imports(
    processSingletons([PowertoolsLogger], [Pipeline, CurrentContext], async (logger, pipeline, { environment }) =>
      (await import('./invocations/log-context.js')).withLogContext(logger, pipeline, {
        order: STEP_ORDER.logger,
        mask: (line) => maskJson(environment, line),
      }),
    ),
  )
  .define((c) => {
    c.bean(PowertoolsLogger)
      .onMissing()
      .lazy()
      .factory([Settings], async ({ serviceName, logLevel, logger: own }) => {
        const { Logger } = await import('@aws-lambda-powertools/logger').catch(notInstalled);
        const logger = new Logger({
          serviceName,
          logLevel,
          sampleRateValue: own.sampleRate,
        });
        // Only a variable would set this.
        logger.getLogEvent = () => own.logEvent;
        return logger;
      });
  });

export default powertoolsLoggerAutoConfiguration;
