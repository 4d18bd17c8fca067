import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { GetCommand, PutCommand, QueryCommand, TransactWriteCommand } from '@aws-sdk/lib-dynamodb';
import { from as copyFrom } from 'pg-copy-streams';
import { describe, expect, onTestFinished, test } from 'vitest';
import { optional } from 'beanboot';
import { createApplication } from 'beanboot/boot';
import { Dynamo } from 'beanboot/starters/aws';
import { Pool } from 'beanboot/starters/postgres';
import { createStandIns } from 'beanboot/testing';
import { projectWith } from '@test/project';

const LIBRARIES = ['pg', '@electric-sql/pglite', '@aws-sdk/client-dynamodb', '@aws-sdk/lib-dynamodb', 'dynalite'];

function newStandIns() {
  const standIns = createStandIns();
  onTestFinished(() => standIns.close());
  return standIns;
}

/** A service with one bean, which needs `dependency`. */
function serviceNeeding(dependency, properties = {}, standIns = newStandIns()) {
  const context = standIns.addTo(createApplication({ root: projectWith(LIBRARIES), env: {}, properties }));
  context.bean().factory([dependency], () => 1);
  onTestFinished(() => context.close());
  return context;
}

describe('PostgreSQL', () => {
  test('queries and transactions of several connections at once keep apart', async () => {
    const pool = await serviceNeeding(Pool, { 'postgres.max': 4 }).resolve(Pool);
    await pool.query('create table numbers (n int)');
    const insert = async (n) => {
      const client = await pool.connect();
      await client.query('begin');
      await client.query({ name: 'insert', text: 'insert into numbers values ($1)', values: [n] });
      await client.query(n % 2 ? 'commit' : 'rollback');
      client.release();
      return (await pool.query(`select $1::int + ${n} as twice`, [n])).rows[0].twice;
    };
    expect(await Promise.all([1, 2, 3, 4, 5, 6].map(insert))).toEqual([2, 4, 6, 8, 10, 12]);
    expect((await pool.query('select sum(n)::int from numbers')).rows).toEqual([{ sum: 9 }]);
  });

  test('neither an error nor a connection that is lost in a transaction harms the next query', async () => {
    const pool = await serviceNeeding(Pool).resolve(Pool);
    await expect(pool.query('select $1::int', ['a'])).rejects.toThrow('invalid input syntax');
    const client = await pool.connect();
    await client.query('begin; create table lost (n int)');
    client.release(true);
    expect((await pool.query(`select to_regclass('lost') as found`)).rows).toEqual([{ found: null }]);
  });

  test('rows can be copied in, usual extensions are there, and a copy that cannot work fails', async () => {
    const pool = await serviceNeeding(Pool).resolve(Pool);
    await pool.query('create extension pgcrypto; create extension "uuid-ossp"; create table words (word text)');
    const client = await pool.connect();
    await pipeline(['a\n', 'b\nc', '\n'], client.query(copyFrom('COPY words (word) FROM STDIN')));
    await expect(pipeline(['a\n'], client.query(copyFrom('copy absent from stdin')))).rejects.toThrow('does not exist');
    await expect(client.query('select 1; copy words from stdin')).rejects.toThrow('only at the start of a query');
    expect((await client.query('select count(uuid_generate_v4())::int from words')).rows).toEqual([{ count: 3 }]);
    client.release();
  });

  test('a query that never ends holds up neither this thread nor the closing', async () => {
    const standIns = newStandIns();
    const pool = await serviceNeeding(Pool, {}, standIns).resolve(Pool);
    const query = expect(pool.query('do $$ begin loop end loop; end $$')).rejects.toThrow('terminated');
    await sleep(300);
    await standIns.close();
    await query;
  });

  test('a service that can do without gets none, unless it asks', async () => {
    expect(await serviceNeeding(optional(Pool)).resolve(optional(Pool))).toBeUndefined();
    expect(
      await serviceNeeding(optional(Pool), { 'beanboot.stand-ins.postgres': true }).resolve(optional(Pool)),
    ).toBeDefined();
  });

  test('an address of its own is kept', async () => {
    const context = serviceNeeding(Pool, { 'postgres.url': 'postgres://127.0.0.1:1/own' });
    await context.refresh();
    expect(context.environment.get('postgres.url')).toBe('postgres://127.0.0.1:1/own');
  });
});

describe('DynamoDB', () => {
  const put = (Item) => new PutCommand({ TableName: 'things', Item });
  const get = (Key) => new GetCommand({ TableName: 'things', Key });

  test('a guessed key is blamed for a request that does not fit it, and for no other', async () => {
    const dynamo = await serviceNeeding(Dynamo).resolve(Dynamo);
    await dynamo.send(put({ id: 'a' }));
    await expect(dynamo.send(get({ name: 'a' }))).rejects.toThrow('guessed');
    await expect(dynamo.send(get({ id: '' }))).rejects.toThrow(/^(?!.*guessed).*empty/i);
  });

  test('a table is made at its first use, and contexts with the same stand-ins share it', async () => {
    const standIns = newStandIns();
    const [one, same, other] = await Promise.all(
      [standIns, standIns, undefined].map((it) => serviceNeeding(Dynamo, {}, it).resolve(Dynamo)),
    );
    await one.send(put({ pk: 'a', sk: 1, colour: 'red' }));
    expect((await same.send(get({ pk: 'a', sk: 1 }))).Item.colour).toBe('red');
    expect((await other.send(get({ pk: 'a', sk: 1 }))).Item).toBeUndefined();
  });

  test('a declared table has its indexes, and keeps the items that it had before', async () => {
    const standIns = newStandIns();
    await (await serviceNeeding(Dynamo, {}, standIns).resolve(Dynamo)).send(put({ id: 'a', colour: 'red' }));
    const things = { key: 'id', 'secondary-indexes': { byColour: ['colour'] } };
    const client = await serviceNeeding(Dynamo, { 'beanboot.stand-ins.tables': { things } }, standIns).resolve(Dynamo);
    const query = {
      IndexName: 'byColour',
      KeyConditionExpression: 'colour = :c',
      ExpressionAttributeValues: { ':c': 'red' },
    };
    expect((await client.send(new QueryCommand({ TableName: 'things', ...query }))).Items).toEqual([
      { id: 'a', colour: 'red' },
    ]);
  });

  test.each([
    {
      what: 'a key that cannot be told',
      command: put({ colour: 'red', size: 1 }),
      says: 'Set beanboot.stand-ins.tables.things.key',
    },
    {
      what: 'a transaction',
      command: new TransactWriteCommand({ TransactItems: [] }),
      says: 'has no TransactWriteItems',
    },
  ])('$what is refused with advice', async ({ command, says }) => {
    await expect((await serviceNeeding(Dynamo).resolve(Dynamo)).send(command)).rejects.toThrow(says);
  });

  test('an endpoint of its own is kept', async () => {
    const client = await serviceNeeding(Dynamo, {
      aws: { endpoint: 'http://127.0.0.1:1', region: 'eu-west-1' },
    }).resolve(Dynamo);
    expect((await client.config.endpoint()).port).toBe(1);
  });
});

test('a context that has started is refused', async () => {
  const context = serviceNeeding(Dynamo);
  await context.refresh();
  expect(() => newStandIns().addTo(context)).toThrow('Add stand-ins before that');
});
