import { builtInAutoConfiguration } from '#autoconfig';
import { rehearsal } from '#rehearsal';
import {
  CurrentContext,
  lazy,
  onModule,
  onModuleVersion,
  optional,
  prop,
  properties,
  type AutoConfiguration,
} from 'beanboot';
import { LambdaContext } from 'beanboot/lambda';
import { notInstalled } from '../not-installed.js';
import { Tracing } from '../tracing.js';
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
export const loggingAutoConfiguration: AutoConfiguration = builtInAutoConfiguration('logging')
  .when(onModule('pino'), onModuleVersion('pino', '>=6'))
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
          optional(Tracing),
        ],
        async ({ level, service, redact }, { environment }, destination, lambdaContext, requestId, tracing) => {
          const { default: pino } = await import('pino').catch(notInstalled);
          const mixin = (): object => {
            try {
              return {
                requestId: lambdaContext.get()?.awsRequestId ?? requestId.get(),
                xray_trace_id: tracing?.traceId?.(),
              };
            } catch {
              // There is no request.
              return {};
            }
          };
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

export default loggingAutoConfiguration;
