// Idempotency under load, on a real PostgreSQL whose connections are killed, with a timeout that is too short.
import { createContext } from 'beanboot';
import { sqsHandler } from 'beanboot/lambda';
import { dynamoDbAutoConfiguration } from 'beanboot/starters/aws';
import { Pool, postgresAutoConfiguration } from 'beanboot/starters/postgres';
import { powertoolsIdempotencyAutoConfiguration } from 'beanboot/starters/powertools';
import { invoke } from 'beanboot/testing';
import { expect, onTestFinished, test } from 'vitest';
import { tick } from '@test/failure';
import { realPostgres } from '@test/real-postgres';
import { dynamoServer } from '@test/servers';

const RECORDS = Number(process.env.RECORDS ?? 500);

test('no record is lost, and one is written twice only if its commit was not heard or not recorded in time', async () => {
  const [postgres, dynamo] = await Promise.all([realPostgres(), dynamoServer('keys')]);
  await postgres.query('create table writes (id text, attempt int)');
  const context = createContext({
    env: { AWS_ENDPOINT: dynamo.url, POWERTOOLS_IDEMPOTENCY_TABLE: 'keys' },
    properties: { postgres: { url: postgres.urlAt(postgres.port) } },
  }).import(dynamoDbAutoConfiguration, postgresAutoConfiguration, powertoolsIdempotencyAutoConfiguration);
  onTestFinished(() => context.close().finally(() => Promise.all([postgres.stop(), dynamo.stop()])));

  const attempts = [];
  let batch;
  const handler = sqsHandler(
    context,
    [Pool],
    async ({ messageId }, pool) => {
      const attempt = { batch, hasHeard: false };
      const number = attempts.push(attempt) - 1;
      // Some end just as the batch runs out of time.
      const seconds = number % 20 ? 0.002 : 0.15 + (number % 7) / 60;
      await pool.query('insert into writes select $1, $2 from pg_sleep($3)', [messageId, number, seconds]);
      attempt.hasHeard = true;
    },
    { idempotency: true, reportBatchItemFailures: true, onError() {} },
  );
  await handler.ready;

  const kill = () =>
    postgres.query(`select pg_terminate_backend(pid) from pg_stat_activity
      where pid <> pg_backend_pid() and backend_type = 'client backend'`);
  const ids = Array.from({ length: RECORDS }, (_, at) => `m-${String(at).padStart(4, '0')}`);
  // SQS delivers every fifth one twice.
  const queue = [...ids, ...ids.filter((_, at) => at % 5 === 0)].map((messageId) => ({ messageId, body: '' }));
  for (let count = 1; queue.length; count++) {
    expect(count, 'batches, with those that are delivered again').toBeLessThan(RECORDS * 2);
    const Records = queue.splice(0, 10);
    const began = Date.now();
    batch = {};
    const [{ batchItemFailures }] = await Promise.all([
      invoke(handler, { Records }, { timeout: 750 })
        // On a busy machine the whole call may time out, and then all its records come again.
        .catch(() => ({ batchItemFailures: Records.map(({ messageId }) => ({ itemIdentifier: messageId })) }))
        .finally(() => (batch.ranOut = Date.now() - began >= 245)),
      count % 3 === 0 && tick(10 + (count % 40)).then(kill),
    ]);
    queue.push(...Records.filter(({ messageId }) => batchItemFailures.some((it) => it.itemIdentifier === messageId)));
  }

  const rows = await postgres.query(
    'select id, array_agg(attempt order by attempt) as attempts from writes group by id order by id',
  );
  expect(rows.map(({ id }) => id)).toEqual(ids);
  const doneAgain = rows.flatMap((row) => row.attempts.slice(0, -1)).map((number) => attempts[number]);
  expect(doneAgain.filter(({ hasHeard, batch }) => hasHeard && !batch.ranOut)).toEqual([]);
  expect(attempts.filter(({ hasHeard }) => !hasHeard).length, 'attempts that were cut off').toBeGreaterThan(0);
});
