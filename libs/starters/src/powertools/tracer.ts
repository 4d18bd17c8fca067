import { condition, CurrentContext, onModule, onModuleVersion, onPlatform, type AutoConfiguration } from 'beanboot';
import {
  maskJson,
  originsOf,
  Pipeline,
  processSingletons,
  propertiesIfUsed,
  toBoolean,
  Tracing,
} from 'beanboot/starter-kit';
import { Dynamo, S3, Sns, Sqs } from '../aws/types.js';
import { notInstalled } from '../not-installed.js';
import { ownAutoConfiguration } from '../own.js';
import { flag, POWERTOOLS_VERSIONS, serviceName } from './settings.js';
import { STEP_ORDER } from './step-order.js';
import { TracedClients } from './traced-clients.js';
import { Tracer } from './types.js';

const Settings = propertiesIfUsed('powertools', {
  serviceName: serviceName(),
  trace: {
    enabled: flag().optional().describe('In a config file, true traces even if nothing injects Tracer'),
  },
  tracer: {
    captureResponse: flag().default(true).describe("Adds a handler's reply to its segment"),
    captureError: flag().default(true).describe("Adds a handler's error to its segment"),
    captureHttpsRequests: flag().default(true).describe('Traces calls of fetch, node:http and node:https'),
  },
});

const ENABLED = 'powertools.trace.enabled';

/** People set the variable for a tracer of their own, whose segments would then be there twice. */
const isAskedFor = condition(`onProperty(${ENABLED})`, ({ environment }) => {
  const inFile = originsOf(environment, ENABLED).find(({ isSpeltAsVariable }) => !isSpeltAsVariable);
  const match = !!inFile && !!toBoolean(inFile.value) && toBoolean(environment.get(ENABLED) ?? '') !== false;
  const why = inFile
    ? `is ${match} (${environment.origin(ENABLED)})`
    : 'is in no config file, and its variable can only switch it off';
  return { match, message: `property ${ENABLED} ${why}` };
});

/** Provides `Tracer`. Once that is built, each invocation has a segment, and the AWS clients are traced. */
export const powertoolsTracerAutoConfiguration: AutoConfiguration = ownAutoConfiguration('powertools-tracer')
  .when(
    onModule('@aws-lambda-powertools/tracer'),
    onModuleVersion('@aws-lambda-powertools/tracer', POWERTOOLS_VERSIONS),
  )
  .imports(
    processSingletons(
      [Tracer],
      [TracedClients, Pipeline, CurrentContext],
      async (tracer, clients, pipeline, { environment }) =>
        (await import('./invocations/segments.js')).withSegments(tracer, clients, pipeline, {
          order: STEP_ORDER.tracer,
          mask: (json) => maskJson(environment, json),
        }),
    ),
    processSingletons<object, [typeof Tracing]>([Dynamo, S3, Sns, Sqs], [Tracing], (client, tracing) => {
      tracing.trace(client);
      return client;
    }),
  )
  .define((c) => {
    c.bean(Tracing).lazy().class(TracedClients);

    c.bean(Tracer)
      .onMissing()
      .lazy()
      .factory([Settings], async ({ serviceName, trace: { enabled }, tracer: own }) => {
        const { Tracer: Library } = await import('@aws-lambda-powertools/tracer').catch(notInstalled);
        const tracer = new Library({ serviceName, enabled, captureHTTPsRequests: own.captureHttpsRequests });
        const { setCapturing } = await import('./invocations/internals.js');
        setCapturing(tracer, { response: own.captureResponse, error: own.captureError });
        return tracer;
      });

    c.bean().named('tracing on').when(isAskedFor, onPlatform('lambda')).lazy(false).dependsOn(Tracer).value(true);
  });

export default powertoolsTracerAutoConfiguration;
