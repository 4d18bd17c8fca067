import { Database, kyselyAutoConfiguration } from 'beanboot/starters/kysely';
import { Pool, postgresAutoConfiguration } from 'beanboot/starters/postgres';
import { contextRunner } from 'beanboot/testing';
import { sql } from 'kysely';
import { afterAll, expect, test, vi } from 'vitest';
import { postgresServer } from '@test/servers';

const server = await postgresServer();
afterAll(server.stop);

const unset = contextRunner().withImports(kyselyAutoConfiguration, postgresAutoConfiguration);
const runner = unset.withEnv({ DATABASE_URL: server.url });
const one = async (pool) => (await pool.query('select 1 as one')).rows[0].one;

test('one setting gives a small pool, which is ended on close', async () => {
  for (const configured of [runner, unset.withProperties({ 'postgres.url': server.url })]) {
    await configured.run(async (context) => {
      const pool = await context.resolve(Pool);
      expect([await one(pool), pool.options.max]).toEqual([1, 2]);
    });
    await vi.waitFor(() => expect(server.connections()).toBe(0));
  }
});

test("there is no pool without a URL or without pg, and the user's own is left alone", async () => {
  for (const lacking of [unset, runner.withoutModules('pg')])
    expect(await lacking.run((c) => [c.has(Pool), c.has(Database)])).toEqual([false, false]);
  expect(await runner.withBean(Pool, 'own').run((context) => context.get(Pool))).toBe('own');
  expect(await runner.withBean(Database, 'own').run((context) => context.get(Database))).toBe('own');
});

test('the pool survives a connection that is closed while idle', () =>
  runner.run(async (context) => {
    const pool = await context.resolve(Pool);
    await one(pool);
    server.drop();
    await vi.waitFor(() => expect(pool.totalCount).toBe(0));
    expect(await one(pool)).toBe(1);
  }));

test('the pool survives a connection that turns out to be dead only when it is used', () =>
  runner.withProperties('postgres.check-after=0').run(async (context) => {
    const pool = await context.resolve(Pool);
    await one(pool);
    server.forget();
    expect(await one(pool)).toBe(1);
    server.forget();
    expect((await sql`select 2 as two`.execute(await context.resolve(Database))).rows).toEqual([{ two: 2 }]);
  }));

test('kysely is ordered after postgres, and uses its pool without ending it', () =>
  runner.withProperties('kysely.camel-case=true').run(async (context) => {
    expect((await context.report()).configurations.map(({ name }) => name)).toEqual(['postgres', 'kysely']);
    const db = await context.resolve(Database);
    expect((await sql`select 1 as order_id`.execute(db)).rows).toEqual([{ orderId: 1 }]);
    await db.destroy();
    expect(await one(context.get(Pool))).toBe(1);
  }));

test('kysely stays off while it is unclear which pool to use', async () => {
  const twoPools = unset.withBean(Pool, 'a').withBean(Pool, 'b');
  expect(await twoPools.run((context) => context.explain(Database))).toContain('Make one postgres pool primary');
  expect(
    await twoPools.withBeans((c) => c.bean(Pool).primary().value('c')).run((context) => context.has(Database)),
  ).toBe(true);
});
