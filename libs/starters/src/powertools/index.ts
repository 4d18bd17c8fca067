export { powertoolsIdempotencyAutoConfiguration } from './idempotency.js';
export { powertoolsLoggerAutoConfiguration } from './logger.js';
export { powertoolsMetricsAutoConfiguration } from './metrics.js';
export { powertoolsTracerAutoConfiguration } from './tracer.js';
export { Metrics, PowertoolsLogger, Tracer } from './types.js';
