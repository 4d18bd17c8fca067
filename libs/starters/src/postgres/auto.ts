import {
  anyOf,
  CurrentContext,
  lazy,
  live,
  onModule,
  onModuleVersion,
  onProperty,
  type AutoConfiguration,
} from 'beanboot';
import { originsOf, Pipeline, rootOf, warn } from 'beanboot/starter-kit';
import { currentSignal } from '../current-signal.js';
import { notInstalled } from '../not-installed.js';
import { ownAutoConfiguration } from '../own.js';
import { Connector } from './connector.js';
import { createPool } from './pool.js';
import { Fallback, Settings } from './settings.js';
import { Pool } from './types.js';

const hasAddress = anyOf(onProperty('postgres.url'), onProperty('database.url'), onProperty('postgres.host'));

/** Provides `Pool` when `postgres.url`, `DATABASE_URL` or `postgres.host` is set. It connects at the first query. */
export const postgresAutoConfiguration: AutoConfiguration = ownAutoConfiguration('postgres')
  .when(onModule('pg'), onModuleVersion('pg', '>=8.0.3'), hasAddress)
  .define((c) => {
    c.bean(Pool)
      .onMissing()
      .lazy()
      .factory(
        [live(Settings), live(Fallback), lazy(Pipeline), CurrentContext],
        async (settings, fallback, lazyPipeline, { environment }) => {
          const { default: pg } = await import('pg').catch(notInstalled);
          const connector = new Connector(settings, fallback, {
            Client: pg.Client,
            root: rootOf(environment),
            region: environment.get('aws.region'),
            isVariable: (key) => originsOf(environment, key)[0]?.kind === 'variable',
            warn: (text) => warn(environment, text),
          });
          await connector.update();
          const pipeline = lazyPipeline.get();
          return createPool(pg, settings.current, connector, () => currentSignal(pipeline));
        },
      )
      .dispose((pool) => (pool.ending ? undefined : pool.end()));
  });

export default postgresAutoConfiguration;
