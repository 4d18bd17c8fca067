import { onModule, onModuleVersion, onSingleCandidate, prop, properties, type AutoConfiguration } from 'beanboot';
import { notInstalled } from '../not-installed.js';
import { ownAutoConfiguration } from '../own.js';
import { Pool } from '../postgres/types.js';
import { loadCursor } from './cursor.js';
import { Database } from './types.js';

const Settings = properties('kysely', {
  camelCase: prop.boolean().default(false).describe('Maps camelCase in code to snake_case in the database'),
});

/** Provides `Database` on the pool, when it is clear which pool that is. */
export const kyselyAutoConfiguration: AutoConfiguration = ownAutoConfiguration('kysely')
  .after('postgres')
  .when(onModule('kysely'), onModuleVersion('kysely', '>=0.19'), onSingleCandidate(Pool))
  .define((c) => {
    c.bean(Database)
      .onMissing()
      .lazy()
      .factory([Pool, Settings], async (pool, { camelCase }) => {
        const { CamelCasePlugin, Kysely, PostgresDialect } = await import('kysely').catch(notInstalled);
        // Kysely would end the pool with itself, but the pool is a bean with other users and a disposer of its own.
        const borrowed = Object.create(pool, {
          connect: { value: () => pool.connect() },
          end: { value: async () => {} },
        });
        return new Kysely<unknown>({
          dialect: new PostgresDialect({ pool: borrowed, cursor: await loadCursor() }),
          plugins: camelCase ? [new CamelCasePlugin()] : [],
        });
      })
      .dispose((kysely) => kysely.destroy());
  });

export default kyselyAutoConfiguration;
