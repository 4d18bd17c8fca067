export { kyselyAutoConfiguration } from './auto.js';
export { Database, database } from './types.js';
