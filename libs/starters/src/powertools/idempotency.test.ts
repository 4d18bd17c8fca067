import { createContext, token } from 'beanboot';
import { Interceptor, kinesisHandler, lambdaHandler, sqsHandler, streamingHandler } from 'beanboot/lambda';
import { dynamoDbAutoConfiguration } from 'beanboot/starters/aws';
import { powertoolsIdempotencyAutoConfiguration } from 'beanboot/starters/powertools';
import { invoke } from 'beanboot/testing';
import * as v from 'valibot';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { gate } from '@test/failure';
import { dynamoServer } from '@test/servers';

const dynamo = await dynamoServer();
afterAll(dynamo.stop);

function contextWith(env = { POWERTOOLS_IDEMPOTENCY_TABLE: 'orders' }) {
  const context = createContext({ env: { AWS_ENDPOINT: dynamo.url, ...env } });
  onTestFinished(() => context.close());
  return context.import(dynamoDbAutoConfiguration, powertoolsIdempotencyAutoConfiguration);
}

const ONCE = { idempotency: true, reportBatchItemFailures: true, onError() {} };
const message = (body = '') => ({ Records: [{ messageId: crypto.randomUUID(), body }] });
const failuresOf = async (handler, event, options) => (await invoke(handler, event, options)).batchItemFailures.length;

test('of two overlapping deliveries one does the work, and the other is retried and then skipped', async () => {
  const event = message();
  const started = gate();
  const finish = gate();
  const work = vi.fn(() => (started.open(), finish.promise));
  const [one, other] = [contextWith(), contextWith()].map((context) => sqsHandler(context, [], work, ONCE));

  const first = failuresOf(one, event);
  await started.promise;
  expect(await failuresOf(other, event)).toBe(1);
  finish.open();
  expect(await first).toBe(0);
  expect(await failuresOf(other, event)).toBe(0);
  expect(work).toHaveBeenCalledOnce();
});

test('a delivery that failed can be retried, and its own error is the one that is told', async () => {
  const event = message();
  const onError = vi.fn();
  const work = vi.fn().mockRejectedValueOnce('no stock');
  const handler = sqsHandler(contextWith(), [], work, { ...ONCE, onError });
  expect(await failuresOf(handler, event)).toBe(1);
  expect(onError.mock.calls[0][0]).toBe('no stock');
  expect(await failuresOf(handler, event)).toBe(0);
  expect(work).toHaveBeenCalledTimes(2);
});

test('work whose scope fails to close is done again', async () => {
  const context = contextWith();
  const Transaction = token('transaction');
  const event = message();
  const work = vi.fn();
  const commit = vi.fn().mockRejectedValueOnce(new Error('conflict'));
  context
    .bean(Transaction)
    .scope('request')
    .factory(() => ({}))
    .dispose(commit);
  const handler = sqsHandler(context, [Transaction], work, ONCE);
  expect(await failuresOf(handler, event)).toBe(1);
  expect(await failuresOf(handler, event)).toBe(0);
  expect(await failuresOf(handler, event)).toBe(0);
  expect(work).toHaveBeenCalledTimes(2);
});

test('work that an interceptor fails afterwards is done again', async () => {
  const context = contextWith();
  const event = { id: crypto.randomUUID() };
  const work = vi.fn();
  const commit = vi.fn().mockRejectedValueOnce(new Error('conflict'));
  context.bean(Interceptor).value((_, next) => next().then(commit));
  const handler = lambdaHandler(context, [], work, { idempotency: true });
  await expect(invoke(handler, event)).rejects.toThrow('conflict');
  await invoke(handler, event);
  expect(work).toHaveBeenCalledTimes(2);
});

test('work that was cut off at its deadline can be done again after that', async () => {
  const event = { id: crypto.randomUUID() };
  const work = vi.fn(() => 'done').mockReturnValueOnce(new Promise(() => {}));
  const handler = lambdaHandler(contextWith(), [], work, { idempotency: true });
  await handler.ready;
  await expect(invoke(handler, event, { timeout: 1000 })).rejects.toThrow('TIMEOUT');
  expect(await vi.waitFor(() => invoke(handler, event))).toBe('done');
});

test('a key of your own sees the validated payload, and two messages with one key are one', async () => {
  const body = JSON.stringify({ id: crypto.randomUUID() });
  const work = vi.fn();
  const options = { ...ONCE, schema: v.object({ id: v.string() }), idempotency: { key: ({ id }) => id } };
  const handler = sqsHandler(contextWith(), [], work, options);
  for (const event of [message(body), message(body)]) expect(await failuresOf(handler, event)).toBe(0);
  expect(work).toHaveBeenCalledOnce();
});

test('records of two shards with one sequence number are two', async () => {
  const work = vi.fn();
  const sequenceNumber = crypto.randomUUID();
  const Records = ['shard-1', 'shard-2'].map((shard) => ({ eventID: `${shard}:1`, kinesis: { sequenceNumber } }));
  await invoke(kinesisHandler(contextWith(), [], work, ONCE), { Records });
  expect(work).toHaveBeenCalledTimes(2);
});

test('a repeated event gets the first reply as Lambda would have sent it, whatever the order of its keys', async () => {
  const id = crypto.randomUUID();
  const work = vi.fn(() => ({ at: new Date(0), big: 1e30, nothing: undefined }));
  const handler = lambdaHandler(contextWith(), [], work, { idempotency: true });
  await invoke(handler, { id, n: 1 });
  expect(await invoke(handler, { n: 1, id })).toEqual({ at: '1970-01-01T00:00:00.000Z', big: 1e30 });
  expect(work).toHaveBeenCalledOnce();
});

test.each([
  { what: 'undefined', key: undefined },
  { what: 'null', key: null },
  { what: 'empty text', key: '' },
  { what: 'an empty object', key: {} },
  { what: 'a list of undefined', key: [undefined] },
  { what: 'a list with a hole', key: ['tenant', undefined] },
])('a key that is $what is refused, as all work would share it', async ({ key }) => {
  const handler = lambdaHandler(contextWith(), [], () => {}, { idempotency: { key: () => key } });
  await expect(invoke(handler, {})).rejects.toThrow('INVALID_EVENT: There is no idempotency key');
});

test('a key function may be async', async () => {
  const event = { id: crypto.randomUUID() };
  const work = vi.fn();
  const handler = lambdaHandler(contextWith(), [], work, { idempotency: { key: async ({ id }) => id } });
  for (const at of [1, 2]) await invoke(handler, { ...event, at });
  expect(work).toHaveBeenCalledOnce();
});

test('a reply that is too large to keep is given once, and the work still counts as done', async () => {
  const event = { id: crypto.randomUUID() };
  const work = vi.fn(() => 'x'.repeat(500_000));
  const handler = lambdaHandler(contextWith(), [], work, { idempotency: true });
  expect(await invoke(handler, event)).toHaveLength(500_000);
  await expect(invoke(handler, event)).rejects.toThrow('This work is done already, but its reply was not kept');
  expect(work).toHaveBeenCalledOnce();
});

test('without a table, the start says what to set', async () => {
  await expect(sqsHandler(contextWith({}), [], () => {}, ONCE).ready).rejects.toThrow(
    'Set POWERTOOLS_IDEMPOTENCY_TABLE',
  );
});

test('when it is disabled, it needs no table and does all the work', async () => {
  const event = message();
  const work = vi.fn();
  const handler = sqsHandler(contextWith({ POWERTOOLS_IDEMPOTENCY_DISABLED: 'true' }), [], work, ONCE);
  await invoke(handler, event);
  await invoke(handler, event);
  expect(work).toHaveBeenCalledTimes(2);
});

test('a streaming handler and a tumbling window refuse it', async () => {
  expect(() => streamingHandler(contextWith(), [], () => {}, { idempotency: true })).toThrow('use lambdaHandler');
  const windowed = invoke(
    kinesisHandler(contextWith(), [], () => {}, ONCE),
    { Records: [], window: {} },
  );
  await expect(windowed).rejects.toThrow('tumbling window');
});

class Hidden {
  #id = crypto.randomUUID();
  id = () => this.#id;
}

test.each([
  { what: 'an instance whose state is private', part: new Hidden() },
  { what: 'an invalid date', part: new Date('never') },
  { what: 'a pattern', part: /a/ },
  { what: 'an infinite number', part: Infinity },
])('a key with $what in it is refused, as others would look the same', async ({ part }) => {
  const handler = lambdaHandler(contextWith(), [], () => 1, { idempotency: { key: () => ({ kind: 'order', part }) } });
  await expect(invoke(handler, {})).rejects.toThrow('no plain data');
});

test('dates, bytes and null can be parts of a key', async () => {
  const key = () => [crypto.randomUUID(), new Date(0), Buffer.from('a'), null, Object.create(null)];
  expect(
    await invoke(
      lambdaHandler(contextWith(), [], () => 1, { idempotency: { key } }),
      {},
    ),
  ).toBe(1);
});

test.each([
  { what: 'tenants', contexts: [{ tenantId: 'a' }, { tenantId: 'b' }] },
  { what: 'functions', contexts: [{ functionName: 'a' }, { functionName: 'b' }] },
])('two $what with one key each have their work done', async ({ contexts }) => {
  const event = { id: crypto.randomUUID() };
  let count = 0;
  const handler = lambdaHandler(contextWith(), [], () => ++count, { idempotency: true });
  const replies = [];
  for (const context of [...contexts, ...contexts]) replies.push(await invoke(handler, event, { context }));
  expect(replies).toEqual([1, 2, 1, 2]);
});

test('two handlers in one function are refused unless their prefixes tell them apart', async () => {
  const context = contextWith();
  const event = { id: crypto.randomUUID() };
  const [place, cancel, refund] = [{}, {}, { keyPrefix: 'refund' }].map((idempotency, at) =>
    lambdaHandler(context, [], () => at, { idempotency }),
  );
  expect(await invoke(place, event)).toBe(0);
  await expect(invoke(cancel, event)).rejects.toThrow('Give each a keyPrefix');
  expect(await invoke(refund, event)).toBe(2);
});

test.each([
  { ending: 'fails', late: () => Promise.reject(new Error('late')), isRetried: true, kept: 'retry' },
  { ending: 'succeeds', late: () => 'late', isRetried: true, kept: 'retry' },
  { ending: 'succeeds before any retry', late: () => 'late', isRetried: false, kept: 'late' },
])(
  'if an attempt $ending after its deadline, later deliveries get the reply "$kept"',
  async ({ late, isRetried, kept }) => {
    const event = { id: crypto.randomUUID() };
    const [started, finish] = [gate(), gate()];
    const work = vi
      .fn(() => 'again')
      .mockImplementationOnce(() => (started.open(), finish.promise.then(late)))
      .mockImplementationOnce(() => 'retry');
    const handler = lambdaHandler(contextWith(), [], work, { idempotency: true });
    let remaining = 1;
    const attempt = invoke(handler, event, { context: { getRemainingTimeInMillis: () => remaining } }).catch(() => {});
    await started.promise;
    remaining = 0;
    if (isRetried) await vi.waitFor(() => invoke(handler, event));
    finish.open();
    await attempt;
    expect(await invoke(handler, event)).toBe(kept);
  },
);

const outcomeWithKey = (key) =>
  invoke(
    lambdaHandler(contextWith(), [], () => 'done', { idempotency: { key: () => key, keyPrefix: crypto.randomUUID() } }),
    {},
  ).catch(({ message }) => message);

test.each([
  { what: 'null in an object', key: { token: null }, outcome: /only blanks/ },
  { what: 'blanks at any depth', key: { a: ' ', b: [{ c: '' }], d: new Map([['e', null]]) }, outcome: /only blanks/ },
  { what: 'no bytes', key: { id: Buffer.alloc(0) }, outcome: /only blanks/ },
  { what: 'a number that may have been rounded', key: ['shop', { id: 2 ** 53 }], outcome: /past 2\^53/ },
  { what: 'one value among blanks', key: { token: null, id: 0 }, outcome: /^done$/ },
  { what: 'the word null', key: { name: 'null' }, outcome: /^done$/ },
  { what: 'a bigint', key: 2n ** 60n, outcome: /^done$/ },
  { what: 'a date', key: { at: new Date(0) }, outcome: /^done$/ },
])('a key with $what comes to $outcome', async ({ key, outcome }) => {
  expect(await outcomeWithKey(key)).toMatch(outcome);
});

test('a key that nests deeply is hashed or refused by name, at whichever depth a stack runs out', async () => {
  for (const depth of [100, 1000, 2000, 3000, 5000, 50_000]) {
    const key = JSON.parse(`${'['.repeat(depth)}1${']'.repeat(depth)}`);
    expect(await outcomeWithKey(key)).toMatch(depth === 100 ? /^done$/ : /^done$|LIMIT_EXCEEDED.*nests too deeply/);
  }
});
