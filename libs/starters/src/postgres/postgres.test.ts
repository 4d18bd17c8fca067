import { AsyncLocalStorage } from 'node:async_hooks';
import { failureOf, gate, tick } from '@test/failure';
import { createContext } from 'beanboot';
import { Interceptor, sqsHandler } from 'beanboot/lambda';
import { Database, kyselyAutoConfiguration } from 'beanboot/starters/kysely';
import { Pool, postgresAutoConfiguration } from 'beanboot/starters/postgres';
import { contextRunner, invoke } from 'beanboot/testing';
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
      expect(await one(pool)).toBe(1);
      expect(pool.options.max).toBe(2);
    });
    await vi.waitFor(() => expect(server.connections()).toBe(0));
  }
});

test("there is no pool without a URL or without pg, and the user's own is left alone", async () => {
  for (const lacking of [unset, runner.withoutModules('pg')])
    expect(await lacking.run((c) => [Pool, Database].filter((type) => c.has(type)))).toEqual([]);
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

test('connections that have gone silent cost one wait in all', () =>
  runner.withProperties('postgres.check-after=0', 'postgres.max-connections=4').run(async (context) => {
    const pool = await context.resolve(Pool);
    const clients = await Promise.all(Array.from({ length: 4 }, () => pool.connect()));
    const asked = clients.map((client) => vi.spyOn(client, 'query'));
    clients.forEach((client) => client.release());
    server.mute();

    expect(await one(pool)).toBe(1);
    expect(asked.flatMap((spy) => spy.mock.calls)).toHaveLength(1);
    expect(pool.totalCount).toBe(1);
  }));

test('waiting for a free connection is not connecting, and has a limit of its own', async () => {
  const whileHeld = (properties) =>
    runner.withProperties('postgres.max-connections=1', properties).run(async (context) => {
      const pool = await context.resolve(Pool);
      const held = await pool.connect();
      const waiting = one(pool).catch((error) => error.message);
      await tick(1200);
      held.release();
      return waiting;
    });
  expect(await whileHeld('postgres.connect-timeout=1s')).toBe(1);
  expect(await whileHeld('postgres.wait-timeout=50ms')).toContain('No connection was free after 50 ms');
});

test('records that a batch abandons give up their connections, and their places in the queue', () =>
  runner.prepare(async (context) => {
    const never = gate();
    const errors = [];
    const handle = async ({ body }, pool) => {
      const client = await pool.connect();
      if (body === 'stuck') await never.promise;
      client.release();
    };
    const handler = sqsHandler(context, [Pool], handle, {
      reportBatchItemFailures: true,
      onError: (error) => errors.push(error.code),
    });
    const batchOf = (...bodies) => ({ Records: bodies.map((body, at) => ({ messageId: String(at), body })) });

    const first = await invoke(handler, batchOf('stuck', 'stuck', 'waiting'), { timeout: 1500 });
    expect(first.batchItemFailures).toHaveLength(3);
    await vi.waitFor(() => expect(errors).toEqual(['TIMEOUT']));
    expect(context.get(Pool).totalCount).toBe(0);
    expect(await invoke(handler, batchOf('a', 'b', 'c'))).toEqual({ batchItemFailures: [] });
    never.open();
  }));

test("an interceptor's query still runs after its batch has abandoned a record", () =>
  runner.prepare(async (context) => {
    context.bean(Interceptor).factory([Pool], (pool) => async (_, next) => {
      await one(pool);
      return { ...(await next()), audited: await one(pool) };
    });
    const handler = sqsHandler(context, [], () => gate().promise, { reportBatchItemFailures: true });
    await handler.ready;
    expect(await invoke(handler, { Records: [{ messageId: 'a' }] }, { timeout: 1000 })).toEqual({
      batchItemFailures: [{ itemIdentifier: 'a' }],
      audited: 1,
    });
  }));

test('the parts of an address beat those of the URL, which keeps the rest', () => {
  const url = new URL(server.url);
  const { port, password } = url;
  Object.assign(url, { port: '1', password: 'wrong', pathname: '/absent' });
  url.searchParams.set('application_name', 'kept');
  return unset
    .withProperties({ postgres: { url: String(url), port, password, dbname: 'postgres' } })
    .run(async (context) => {
      const pool = await context.resolve(Pool);
      expect(await one(pool)).toBe(1);
      expect(pool.options).toMatchObject({ database: 'postgres', application_name: 'kept' });
    });
});

test('variables give a URL the credentials that it lacks', () => {
  const url = new URL(server.url);
  const { username: user, password } = url;
  Object.assign(url, { username: '', password: '' });
  return unset
    .withEnv({ DATABASE_URL: String(url), POSTGRES_USER: user, POSTGRES_PASSWORD: password })
    .run(async (context) => {
      const pool = await context.resolve(Pool);
      expect(await one(pool)).toBe(1);
      expect(pool.options).toMatchObject({ user });
    });
});

test("a container's variables do not change a URL, and that is said", async () => {
  using warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const env = { POSTGRES_USER: 'admin', POSTGRES_PORT: '1', POSTGRES_DATABASE: 'other' };
  expect(await runner.withEnv(env).run(async (context) => one(await context.resolve(Pool)))).toBe(1);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('POSTGRES_PORT, POSTGRES_DATABASE, POSTGRES_USER')]]);
});

test('a reload that gives a broken URL leaves the last good one', async () => {
  using warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const load = vi.fn(() => ({ 'postgres.url': server.url }));
  const sources = [{ name: 'vault', maxAge: 0, load }];
  await using context = createContext({ env: {}, sources }).import(postgresAutoConfiguration);
  const pool = await context.resolve(Pool);

  load.mockReturnValue({ 'postgres.url': 'postgres://app:S3#CR-ET@127.0.0.1:1/db' });
  expect(await one(pool)).toBe(1);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('the last good address stays')]]);
});

test('a callback runs in the async context of its query, and not in that of the connection', () =>
  runner.run(async (context) => {
    const pool = await context.resolve(Pool);
    const caller = new AsyncLocalStorage();
    const ask = () => new Promise((resolve) => pool.query('select 1', () => resolve(caller.getStore())));
    expect(await caller.run('first', ask)).toBe('first');
    expect(await caller.run('second', ask)).toBe('second');
  }));

test('the variable that Kubernetes sets for a service named postgres is no port', () =>
  runner
    .withEnv({ POSTGRES_PORT: 'tcp://10.0.0.1:5432' })
    .run(async (context) => expect(await one(await context.resolve(Pool))).toBe(1)));

test('a URL that a password has broken is explained, and the password is not shown', () =>
  unset.withProperties({ 'postgres.url': 'postgres://app:S3#CR-ET@127.0.0.1:1/db' }).run(async (context) => {
    const { message } = await failureOf(context.resolve(Pool));
    expect(message).toContain('postgres.password');
    expect(message).not.toContain('CR-ET');
  }));

test('kysely streams rows through a cursor', () =>
  runner.run(async (context) => {
    const db = await context.resolve(Database);
    const numbers = [];
    for await (const { n } of db
      .selectFrom(sql`generate_series(1, 5)`.as('n'))
      .selectAll()
      .stream(2))
      numbers.push(n);
    expect(numbers).toEqual([1, 2, 3, 4, 5]);
  }));

test('a stream whose connection is lost fails, and gives its place in the pool back', () =>
  runner.withProperties('postgres.max-connections=1').run(async (context) => {
    const db = await context.resolve(Database);
    const rows = db
      .selectFrom(sql`generate_series(1, 50)`.as('n'))
      .selectAll()
      .stream(1);
    await rows.next();
    server.drop();
    await expect(rows.next()).rejects.toThrow();
    expect(await one(context.get(Pool))).toBe(1);
  }));
