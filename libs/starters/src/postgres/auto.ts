import { builtInAutoConfiguration } from '#autoconfig';
import { anyOf, onModule, onModuleVersion, onProperty, prop, properties, type AutoConfiguration } from 'beanboot';
import { notInstalled } from '../not-installed.js';
import { checkIdleConnections } from './check-idle-connections.js';
import { Pool } from './types.js';

const Settings = properties('postgres', {
  url: prop.string().secret().optional().describe('The connection string; DATABASE_URL also works'),
  maxConnections: prop
    .integer()
    .default(2)
    .describe('For each execution environment, so it multiplies with concurrency'),
  connectTimeout: prop.duration().default('5s'),
  idleTimeout: prop.duration().default('2m'),
  checkAfter: prop.duration().default('1s').describe('A connection that was idle for longer is tested before use'),
});
const Fallback = properties('database', { url: prop.string().secret().optional() });

/** Provides `Pool` when `postgres.url` or `DATABASE_URL` is set. It connects at the first query. */
export const postgresAutoConfiguration: AutoConfiguration = builtInAutoConfiguration('postgres')
  .when(onModule('pg'), onModuleVersion('pg', '>=8.0.3'), anyOf(onProperty('postgres.url'), onProperty('database.url')))
  .define((c) => {
    c.bean(Pool)
      .onMissing()
      .lazy()
      .factory([Settings, Fallback], async (settings, fallback) => {
        const { default: pg } = await import('pg').catch(notInstalled);
        const pool = new pg.Pool({
          connectionString: settings.url?.trim() || fallback.url?.trim(),
          max: settings.maxConnections,
          connectionTimeoutMillis: settings.connectTimeout,
          idleTimeoutMillis: settings.idleTimeout,
          keepAlive: true,
          // Before 8.7, a client cannot do that.
          allowExitOnIdle: 'unref' in pg.Client.prototype,
        });
        checkIdleConnections(pool, settings.checkAfter, settings.connectTimeout);
        return pool;
      })
      .dispose((pool) => (pool.ending ? undefined : pool.end()));
  });

export default postgresAutoConfiguration;
