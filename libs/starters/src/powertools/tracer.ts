import { builtInAutoConfiguration } from '#autoconfig';
import { processSingletons, propertiesIfUsed } from '#context';
import { toBoolean, type LayeredEnvironment } from '#environment';
import { Instruments } from '#instruments';
import { condition, onModule, onModuleVersion, onPlatform, prop, type AutoConfiguration } from 'beanboot';
import { Dynamo, S3, Sns, Sqs } from '../aws/types.js';
import { notInstalled } from '../not-installed.js';
import { Tracing } from '../tracing.js';
import { POWERTOOLS_VERSIONS, serviceName } from './settings.js';
import { Tracer } from './types.js';

const Settings = propertiesIfUsed('powertools', {
  serviceName: serviceName(),
  trace: {
    enabled: prop.boolean().optional().describe('In a config file, true traces even if nothing injects Tracer'),
  },
  tracer: {
    captureResponse: prop.boolean().default(true).describe("Adds a handler's reply to its segment"),
    captureError: prop.boolean().default(true).describe("Adds a handler's error to its segment"),
    captureHttpsRequests: prop.boolean().default(true).describe('Traces calls of fetch, node:http and node:https'),
  },
});

const ENABLED = 'powertools.trace.enabled';

/** People set the variable for a tracer of their own, whose segments would then be there twice. */
const isAskedFor = condition(`onProperty(${ENABLED})`, ({ environment }) => {
  const layered = environment as LayeredEnvironment;
  const files = layered.layers.filter(({ kind }) => kind !== 'variables');
  const inFile = layered.find(ENABLED, files);
  const match = !!inFile && !!toBoolean(layered.read(inFile).value) && toBoolean(layered.get(ENABLED) ?? '') !== false;
  const why = inFile
    ? `is ${match} (${layered.origin(ENABLED)})`
    : 'is in no config file, and its variable can only switch it off';
  return { match, message: `property ${ENABLED} ${why}` };
});

/** Provides `Tracer`. Once that is built, each invocation has a segment, and the AWS clients are traced. */
export const powertoolsTracerAutoConfiguration: AutoConfiguration = builtInAutoConfiguration('powertools-tracer')
  .when(
    onModule('@aws-lambda-powertools/tracer'),
    onModuleVersion('@aws-lambda-powertools/tracer', POWERTOOLS_VERSIONS),
  )
  .imports(
    processSingletons([Tracer], [Tracing, Instruments], async (tracer, tracing, instruments) =>
      (await import('./invocations/segments.js')).withSegments(tracer, tracing, instruments),
    ),
    processSingletons<object, [typeof Tracing]>([Dynamo, S3, Sns, Sqs], [Tracing], (client, tracing) => {
      tracing.clients.push(client);
      tracing.trace?.(client);
      return client;
    }),
  )
  .define((c) => {
    c.bean(Tracing)
      .lazy()
      .factory(() => ({ clients: [] }));

    c.bean(Tracer)
      .onMissing()
      .lazy()
      .factory([Settings], async ({ serviceName, trace: { enabled }, tracer: { captureHttpsRequests, ...fields } }) => {
        const { Tracer: Library } = await import('@aws-lambda-powertools/tracer').catch(notInstalled);
        const tracer = new Library({ serviceName, enabled, captureHTTPsRequests: captureHttpsRequests });
        // No option sets these.
        return Object.assign(tracer, fields as object);
      });

    c.bean().named('tracing on').when(isAskedFor, onPlatform('lambda')).lazy(false).dependsOn(Tracer).value(true);
  });

export default powertoolsTracerAutoConfiguration;
