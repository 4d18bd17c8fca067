// All of beanboot's own starters, for the command to list their settings whatever is installed.
import type { AutoConfiguration, Token } from 'beanboot';
import { dynamoDbAutoConfiguration } from './aws/dynamodb.js';
import { s3AutoConfiguration } from './aws/s3.js';
import { EventBridgeSettings, TransportSettings } from './aws/service-settings.js';
import { snsAutoConfiguration } from './aws/sns.js';
import { SOURCE_SERVICES, sourceSettings } from './aws/source-config.js';
import { sqsAutoConfiguration } from './aws/sqs.js';
import { httpAutoConfiguration } from './http/auto.js';
import { kyselyAutoConfiguration } from './kysely/auto.js';
import { loggingAutoConfiguration } from './logging/auto.js';
import { postgresAutoConfiguration } from './postgres/auto.js';
import { powertoolsIdempotencyAutoConfiguration } from './powertools/idempotency.js';
import { powertoolsLoggerAutoConfiguration } from './powertools/logger.js';
import { powertoolsMetricsAutoConfiguration } from './powertools/metrics.js';
import { powertoolsTracerAutoConfiguration } from './powertools/tracer.js';

export const STARTERS: readonly AutoConfiguration[] = [
  dynamoDbAutoConfiguration,
  s3AutoConfiguration,
  snsAutoConfiguration,
  sqsAutoConfiguration,
  httpAutoConfiguration,
  kyselyAutoConfiguration,
  loggingAutoConfiguration,
  postgresAutoConfiguration,
  powertoolsIdempotencyAutoConfiguration,
  powertoolsLoggerAutoConfiguration,
  powertoolsMetricsAutoConfiguration,
  powertoolsTracerAutoConfiguration,
];

/** No starter's bean injects these. Sources and resources bind them. */
export const OTHER_SETTINGS: readonly Token<unknown>[] = [
  ...SOURCE_SERVICES.map(sourceSettings),
  EventBridgeSettings,
  TransportSettings,
];
