import {
  CurrentContext,
  lazy,
  onModule,
  onModuleVersion,
  optional,
  prop,
  properties,
  type AutoConfiguration,
  type Lazy,
} from 'beanboot';
import { LambdaContext } from 'beanboot/lambda';
import { ORDER, Pipeline, processSingletons, rehearsal, Tracing } from 'beanboot/starter-kit';
import { notInstalled } from '../not-installed.js';
import { ownAutoConfiguration } from '../own.js';
import { masking } from './masking.js';
import { LogDestination, Logger, RequestId } from './types.js';

const Settings = properties('logging', {
  level: prop
    .oneOf('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent')
    .default('${aws.lambda.log.level:info}')
    .describe('The lowest level that is written'),
  service: prop.string().optional().describe('Added to every line'),
  redact: prop.list(prop.string()).default([]).describe('Paths of fields to hide, such as user.email'),
});

const Rehearsal = rehearsal('logger', async () => {
  const { default: pino } = await import('pino').catch(notInstalled);
  pino({ base: null, timestamp: pino.stdTimeFunctions.isoTime }, { write() {} }).info({ id: 'a' }, 'rehearsal');
});

/** Provides `Logger`: JSON lines in the shape that Lambda filters by level, with known secrets masked. */
export const loggingAutoConfiguration: AutoConfiguration = ownAutoConfiguration('logging')
  .when(onModule('pino'), onModuleVersion('pino', '>=6'))
  .imports(
    processSingletons([Logger], [lazy(Pipeline)], (logger, pipeline) => {
      pipeline.get().add({
        order: ORDER.observe,
        logError: (err, message = 'Unhandled error') => logger.error({ err }, message),
      });
      return logger;
    }),
  )
  .define((c) => {
    c.bean(Logger)
      .onMissing()
      .lazy()
      .dependsOn(Rehearsal)
      .factory(
        [
          Settings,
          CurrentContext,
          optional(LogDestination),
          lazy(optional(LambdaContext)),
          lazy(optional(RequestId)),
          lazy(Pipeline),
          optional(Tracing),
        ],
        async (
          { level, service, redact },
          { environment },
          destination,
          lambdaContext,
          requestId,
          lazyPipeline,
          tracing,
        ) => {
          const { default: pino } = await import('pino').catch(notInstalled);
          const pipeline = lazyPipeline.get();
          const mixin = (): object => ({
            requestId: idOfScope(lambdaContext, requestId) ?? pipeline.current()?.call?.context?.awsRequestId,
            xray_trace_id: tracing?.traceId(),
          });
          return pino<never>(
            {
              level,
              base: service ? { service } : null,
              redact: redact.length ? [...redact] : undefined,
              messageKey: 'message',
              timestamp: () => `,"timestamp":"${new Date().toISOString()}"`,
              formatters: { level: (label) => ({ level: label.toUpperCase() }) },
              mixin,
            },
            // Lambda freezes the process as soon as it replies, so nothing may wait in a buffer.
            masking(destination ?? pino.destination({ sync: true }), environment),
          );
        },
      )
      .dispose((logger) => logger.flush());
  });

/** A scope that the application has opened itself may have an id of its own. */
function idOfScope(
  lambdaContext: Lazy<{ awsRequestId: string } | undefined>,
  requestId: Lazy<string | undefined>,
): string | undefined {
  try {
    return lambdaContext.get()?.awsRequestId ?? requestId.get();
  } catch {
    // There is no scope.
    return undefined;
  }
}

export default loggingAutoConfiguration;
