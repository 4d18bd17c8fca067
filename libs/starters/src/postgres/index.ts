export { postgresAutoConfiguration } from './auto.js';
export { Pool } from './types.js';
