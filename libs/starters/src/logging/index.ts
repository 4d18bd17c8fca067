export { loggingAutoConfiguration } from './auto.js';
export { LogDestination, Logger, RequestId } from './types.js';
