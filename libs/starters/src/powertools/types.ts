import type { Logger } from '@aws-lambda-powertools/logger';
import type { Metrics as PowertoolsMetrics } from '@aws-lambda-powertools/metrics';
import type { Tracer as PowertoolsTracer } from '@aws-lambda-powertools/tracer';
import type { Token } from 'beanboot';
import { starterType } from '../own.js';

export type Metrics = PowertoolsMetrics;

/** Powertools' metrics. Each invocation has its own, which are published when it ends. */
export const Metrics: Token<Metrics> = /* @__PURE__ */ starterType('metrics', 'powertoolsMetricsAutoConfiguration');

export type Tracer = PowertoolsTracer;

/** Powertools' tracer. Once it is built, each invocation has a segment and the AWS clients are traced. */
export const Tracer: Token<Tracer> = /* @__PURE__ */ starterType('tracer', 'powertoolsTracerAutoConfiguration');

export type PowertoolsLogger = Logger;

/** Powertools' logger. Its lines carry the current invocation's context, and keys that it appends end with it. */
export const PowertoolsLogger: Token<PowertoolsLogger> = /* @__PURE__ */ starterType(
  'powertools logger',
  'powertoolsLoggerAutoConfiguration',
);
