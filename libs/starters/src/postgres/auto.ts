import { Abandonment } from '#abandonment';
import { builtInAutoConfiguration } from '#autoconfig';
import { rootOf, type LayeredEnvironment } from '#environment';
import {
  anyOf,
  CurrentContext,
  lazy,
  live,
  onModule,
  onModuleVersion,
  onProperty,
  type AutoConfiguration,
  type Lazy,
} from 'beanboot';
import { notInstalled } from '../not-installed.js';
import { Connector } from './connector.js';
import { createPool } from './pool.js';
import { Fallback, Settings } from './settings.js';
import { Pool } from './types.js';

const hasAddress = anyOf(onProperty('postgres.url'), onProperty('database.url'), onProperty('postgres.host'));

/** Provides `Pool` when `postgres.url`, `DATABASE_URL` or `postgres.host` is set. It connects at the first query. */
export const postgresAutoConfiguration: AutoConfiguration = builtInAutoConfiguration('postgres')
  .when(onModule('pg'), onModuleVersion('pg', '>=8.0.3'), hasAddress)
  .define((c) => {
    c.bean(Pool)
      .onMissing()
      .lazy()
      .factory(
        [live(Settings), live(Fallback), lazy(Abandonment), CurrentContext],
        async (settings, fallback, abandonment, { environment }) => {
          const { default: pg } = await import('pg').catch(notInstalled);
          const connector = new Connector(settings, fallback, {
            Client: pg.Client,
            root: rootOf(environment as LayeredEnvironment),
            region: environment.get('aws.region'),
            isVariable: (key) => !!(environment as LayeredEnvironment).find(key)?.isVariable,
          });
          await connector.update();
          return createPool(pg, settings.current, connector, () => signalIn(abandonment));
        },
      )
      .dispose((pool) => (pool.ending ? undefined : pool.end()));
  });

function signalIn(abandonment: Lazy<AbortSignal>): AbortSignal | undefined {
  try {
    return abandonment.get();
  } catch {
    // There is no invocation.
    return undefined;
  }
}

export default postgresAutoConfiguration;
