// What only a real PostgreSQL shows: TLS, passwords, locks and killed connections.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createContext } from 'beanboot';
import { DeadlineSignal, lambdaHandler, sqsHandler } from 'beanboot/lambda';
import { secretsManager } from 'beanboot/starters/aws';
import { Pool, postgresAutoConfiguration } from 'beanboot/starters/postgres';
import { invoke } from 'beanboot/testing';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { tick } from '@test/failure';
import { REPOSITORY } from '@test/project';
import { realPostgres } from '@test/real-postgres';
import { secretServer } from '@test/secrets-manager';
import { createOrdersContext } from '../../apps/orders/src/context.js';
import { Orders } from '../../apps/orders/src/orders.js';

const server = await realPostgres();
afterAll(server.stop);

const setPassword = (password) => server.query(`alter role app password '${password}'`);
const sessions = () => server.query("select state from pg_stat_activity where usename = 'app'");
const killConnections = () =>
  server.query("select pg_terminate_backend(pid) from pg_stat_activity where usename = 'app'");
await server.query('create role app login');
await server.query('create database shop owner app');

/** A secret as RDS writes it, and the options of a context that reads it. */
async function rds(password, postgres = { sslCa: server.certificate }) {
  await setPassword(password);
  const vault = await secretServer({
    engine: 'postgres',
    host: '127.0.0.1',
    port: server.port,
    username: 'app',
    password,
    dbname: 'shop',
  });
  onTestFinished(vault.stop);
  const sources = [secretsManager('db', { prefix: 'postgres' })];
  return {
    vault,
    options: { env: {}, sources, properties: { 'aws.endpoint': vault.url, 'logging.level': 'silent', postgres } },
    async rotate(next) {
      await setPassword(next);
      vault.secret = { ...vault.secret, password: next };
    },
  };
}

function contextOf(options) {
  const context = createContext(options).import(postgresAutoConfiguration);
  onTestFinished(() => context.close());
  return context;
}

test.each([
  { situation: 'the path of a certificate', postgres: { sslCa: server.certificate }, outcome: true },
  {
    situation: 'the text of a certificate',
    postgres: { sslCa: readFileSync(server.certificate, 'utf8') },
    outcome: true,
  },
  { situation: 'no check', postgres: { ssl: 'no-verify' }, outcome: true },
  {
    situation: 'a check that the certificate fails',
    postgres: { ssl: true },
    outcome: expect.stringMatching(/self.signed/),
  },
  { situation: 'no TLS', postgres: {}, outcome: expect.stringMatching(/pg_hba.conf/) },
])('an RDS secret with $situation', async ({ postgres, outcome }) => {
  const pool = await contextOf((await rds('Ab#c?d%41${e}', postgres)).options).resolve(Pool);
  const result = await pool.query('select ssl from pg_stat_ssl where pid = pg_backend_pid()').then(
    ({ rows }) => rows[0].ssl,
    ({ message }) => message,
  );
  expect(result).toEqual(outcome);
});

test('after a rotation the pool reads the password once, and no query fails', async () => {
  const { options, vault, rotate } = await rds('first-pw');
  const pool = await contextOf(options).resolve(Pool);
  await rotate('second-pw');
  await Promise.all(Array.from({ length: 10 }, () => pool.query('select 1')));
  expect(vault.calls).toBe(2);
});

test("a password that stays wrong is the server's error", async () => {
  const pool = await contextOf((await rds('first-pw')).options).resolve(Pool);
  await setPassword('unknown-pw');
  await expect(pool.query('select 1')).rejects.toMatchObject({ code: '28P01' });
});

test('a statement that a handler leaves behind at its deadline is cancelled on the server', async () => {
  const context = contextOf((await rds('first-pw')).options);
  const handler = lambdaHandler(context, [Pool, DeadlineSignal], (_, pool, signal) => {
    pool.query('select pg_sleep(60)').catch(() => {});
    return new Promise((resolve) => signal.addEventListener('abort', resolve));
  });
  await handler.ready;
  const reply = invoke(handler, {}, { timeout: 2500 });
  await vi.waitFor(async () => expect(await sessions()).toEqual([{ state: 'active' }]), 2000);
  await reply;
  await vi.waitFor(async () => expect(await sessions()).toEqual([]), 5000);
});

test('2,000 orders are each stored once, while connections are killed and the password is rotated', async () => {
  const { options, rotate } = await rds('password-0');
  const context = createOrdersContext({ ...options, root: join(REPOSITORY, 'apps/orders') });
  onTestFinished(() => context.close());
  let failures = 0;
  const handler = sqsHandler(
    context,
    [Orders],
    ({ body, messageId }, orders) => orders.place(JSON.parse(body), messageId),
    {
      reportBatchItemFailures: true,
      onError: () => failures++,
    },
  );
  await handler.ready;

  const ids = Array.from({ length: 2000 }, (_, at) => `order-${String(at).padStart(4, '0')}`);
  const queue = ids.map((messageId) => ({ messageId, body: JSON.stringify({ sku: messageId, quantity: 1 }) }));
  for (let batch = 1; queue.length; batch++) {
    expect(batch, 'batches, with those that are delivered again').toBeLessThan(400);
    const Records = queue.splice(0, 10);
    if (batch % 50 === 0) await rotate(`password-${batch}`);
    const killing = batch % 10 === 0 && tick(batch % 3).then(killConnections);
    const [{ batchItemFailures }] = await Promise.all([invoke(handler, { Records }), killing]);
    queue.push(...Records.filter(({ messageId }) => batchItemFailures.some((it) => it.itemIdentifier === messageId)));
  }

  const { rows } = await (await context.resolve(Pool)).query("select id, body->>'sku' as sku from orders order by id");
  expect(rows).toEqual(ids.map((id) => ({ id, sku: id })));
  expect(failures, 'records that the kills hit').toBeGreaterThan(0);
  await context.close();
  await vi.waitFor(async () => expect(await sessions()).toEqual([]), 5000);
});
