import { table, transactWrite } from 'beanboot/resources';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { open, range } from '@test/resources/open';
import { refusal, scriptedAws } from '@test/resources/scripted-aws';

const schema = z.looseObject({
  id: z.string(),
  status: z.enum(['placed', 'paid']).default('placed'),
  owner: z.string().min(3).optional(),
});
const Orders = table('orders', { schema, key: ['id', 'at:N'], indexes: { byOwner: ['owner', 'note'] }, ttl: 'until' });
const key = { id: 'a', at: 1 };
const stored = (at, id = 'a') => ({ id: { S: id }, at: { N: `${at}` } });
const cursorOf = (place) => Buffer.from(JSON.stringify(place)).toString('base64url');

async function ordersOn(answer) {
  const server = await scriptedAws(answer);
  return { ...server, orders: (await open([Orders], server.properties))[0] };
}

const loop = {};
loop.self = loop;
const nested = (depth) => (depth ? [nested(depth - 1)] : 1);
const withValue = (value) => (orders) => orders.put({ ...key, value });
const many = (count) => Object.fromEntries(range(count).map((at) => [`a${at}`, at]));

test.each([
  [
    'an item that the schema refuses',
    (it) => it.put({ ...key, status: 'secret-word' }),
    'INVALID_VALUE',
    /^(?!.*secret-word).*status/s,
  ],
  ['a change that the schema refuses', (it) => it.update(key, { set: { owner: 'x' } }), 'INVALID_VALUE', 'owner'],
  [
    'a key without its sort key',
    (it) => it.get({ id: 'a' }),
    'INVALID_VALUE',
    '"at" is part of a key of table orders, and is missing',
  ],
  ['a key of the wrong type', (it) => it.get({ id: 1, at: 1 }), 'INVALID_VALUE', "'id:N'"],
  ['an empty key', (it) => it.delete({ id: '', at: 1 }), 'INVALID_VALUE', 'not empty'],
  ['a key of over 2,048 bytes', (it) => it.get({ id: 'é'.repeat(1025), at: 1 }), 'LIMIT_EXCEEDED', '2048 bytes'],
  ["an index's empty key", (it) => it.put({ ...key, note: '' }), 'INVALID_VALUE', 'an index of table orders'],
  ['NaN', withValue([NaN]), 'INVALID_VALUE', '"value" > "0" is NaN'],
  ['a number past 2^53', withValue(2 ** 53), 'INVALID_VALUE', 'Use a bigint'],
  ['a bigint of 39 digits', withValue(10n ** 38n + 1n), 'INVALID_VALUE', '38 digits'],
  ['a number below 1e-130', withValue(1e-131), 'INVALID_VALUE', '1e-130'],
  ['a date', withValue(new Date()), 'INVALID_VALUE', 'toISOString'],
  ['an empty set', withValue(new Set()), 'INVALID_VALUE', 'empty set'],
  ['a mixed set', withValue(new Set(['a', 1])), 'INVALID_VALUE', 'only strings'],
  ['an object that contains itself', withValue(loop), 'LIMIT_EXCEEDED', 'contains itself'],
  ['33 levels', withValue(nested(33)), 'LIMIT_EXCEEDED', '32 deep'],
  ['an item of over 400 KB', withValue('é'.repeat(205_000)), 'LIMIT_EXCEEDED', 'in a bucket'],
  ['an expiry in milliseconds', (it) => it.put({ ...key, until: Date.now() }), 'INVALID_VALUE', 'in seconds'],
  ['an expiry as text', (it) => it.update(key, { set: { until: '2030-01-01' } }), 'INVALID_VALUE', 'in seconds'],
  [
    'a condition that is undefined',
    (it) => it.put(key, { if: { version: undefined } }),
    'INVALID_VALUE',
    'is undefined',
  ],
  ['an unknown comparison', (it) => it.delete(key, { if: { version: { gteq: 1 } } }), 'INVALID_VALUE', 'gte'],
  ['a misspelt option', (it) => it.put(key, { ifAbsnt: true }), 'INVALID_VALUE', 'ifAbsent'],
  ['101 values for in', (it) => it.scan({ filter: { n: { in: range(101) } } }).all(), 'LIMIT_EXCEEDED', 'allows 100'],
  ['an expression of over 4 KB', (it) => it.update(key, { set: many(400) }), 'LIMIT_EXCEEDED', '4096'],
  ['an update of nothing', (it) => it.update(key, { set: { owner: undefined } }), 'INVALID_VALUE', 'changes nothing'],
  ['an update of the key', (it) => it.update(key, { set: { at: 2 } }), 'INVALID_VALUE', 'cannot change'],
  ['two changes of one attribute', (it) => it.update(key, { set: { n: 1 }, remove: ['n'] }), 'INVALID_VALUE', 'twice'],
  ['adding text', (it) => it.update(key, { add: { n: '1' } }), 'INVALID_VALUE', 'a number or a set'],
  ['a query by what is no key', (it) => it.query({ id: 'a', owner: 'b' }).all(), 'INVALID_VALUE', 'move it to filter'],
  [
    'a query of a range of partitions',
    (it) => it.query({ id: { gt: '' } }).all(),
    'INVALID_VALUE',
    'has to be a string',
  ],
  ['a query of two ranges', (it) => it.query({ id: 'a', at: { gt: 1, gte: 3 } }).all(), 'INVALID_VALUE', 'one of eq'],
  [
    'a query whose sort key is undefined',
    (it) => it.query({ id: 'a', at: undefined }).all(),
    'INVALID_VALUE',
    'is undefined',
  ],
  [
    'a range that runs backwards',
    (it) => it.query({ id: 'a', at: { between: [10, 9] } }).all(),
    'INVALID_VALUE',
    'lower end first',
  ],
  ['an unknown index', (it) => it.scan({ index: 'constructor' }).all(), 'INVALID_VALUE', 'has no index'],
  [
    'a consistent read of an index',
    (it) => it.scan({ index: 'byOwner', consistent: true }).all(),
    'INVALID_VALUE',
    'no consistent reads',
  ],
  ['a limit of 0', (it) => it.scan().page({ limit: 0 }), 'INVALID_VALUE', 'from 1 up'],
  [
    'a list with one bad item',
    (it) => it.putAll([...range(60).map((at) => ({ id: 'a', at })), { id: 'a' }]),
    'INVALID_VALUE',
    'index 60',
  ],
  [
    'a transaction of 101',
    (it) => transactWrite(...range(101).map((at) => it.staged.put({ id: 'a', at }))),
    'LIMIT_EXCEEDED',
    'allows 100',
  ],
  [
    'a transaction of over 4 MB',
    (it) => transactWrite(...range(11).map((at) => it.staged.put({ id: 'a', at, text: 'x'.repeat(400_000) }))),
    'LIMIT_EXCEEDED',
    'Split it',
  ],
  [
    'a transaction with one item twice',
    (it) => transactWrite(it.staged.put(key), it.staged.delete({ id: 'a', at: 1n })),
    'INVALID_VALUE',
    'twice',
  ],
  [
    'a transaction of what is not staged',
    (it) => transactWrite([it.staged.put(key)]),
    'INVALID_VALUE',
    'spread a list',
  ],
])('%s is refused, and nothing is sent', async (_, act, code, message) => {
  const { orders, calls } = await ordersOn();
  await expect(act(orders)).rejects.toMatchObject({
    code,
    message: message.source ? expect.stringMatching(message) : expect.stringContaining(message),
  });
  expect(calls).toEqual([]);
});

test.each([
  [{ key: [] }, 'one or two attributes'],
  [{ key: ['id'], indexes: { wide: ['a', 'b', 'c'] } }, 'join them'],
  [{ key: ['id'], indexes: { other: ['id:N'] } }, 'two types'],
  [{ key: ['id'], indexes: { a: ['b'] } }, '3 to 255'],
  [{ key: ['id'], schema: undefined }, 'circular import'],
  [{ keys: ['id'] }, 'does not take "keys"'],
])('the declaration %j is refused', (options, message) => {
  expect(() => table('orders', options)).toThrow(message);
});

test('an attribute called __proto__ is one like any other', async () => {
  const item = JSON.parse('{"id":"a","__proto__":{"admin":true}}');
  const { properties, calls } = await scriptedAws(() => ({ Item: calls[0].input.Item }));
  const [orders] = await open([table('orders', { key: ['id'] })], properties);
  await orders.put(item);
  const read = await orders.get(item);
  expect([JSON.stringify(read), read.admin]).toEqual([JSON.stringify(item), undefined]);
});

describe('pages', () => {
  const WITH_GAPS = [
    { Items: [], LastEvaluatedKey: stored(1) },
    { Items: [stored(2)], LastEvaluatedKey: stored(3) },
    { LastEvaluatedKey: stored(4) },
    { Items: [stored(5)] },
  ];

  test('are followed past empty ones, and only as they are wanted', async () => {
    const { orders, calls } = await ordersOn(WITH_GAPS);
    const seen = [];
    for await (const { at } of orders.scan()) seen.push([at, calls.length]);
    expect(seen).toEqual([
      [2, 2],
      [5, 4],
    ]);
    expect(calls.map(({ input }) => input.ExclusiveStartKey?.at.N)).toEqual([undefined, '1', '3', '4']);
  });

  test('have a cursor that tells nothing of the items that a filter has hidden', async () => {
    const { orders } = await ordersOn(WITH_GAPS);
    expect(await orders.scan().page({ limit: 1 })).toEqual({
      items: [{ id: 'a', at: 2 }],
      cursor: cursorOf(['a', '2']),
    });
  });

  test.each([
    ['that is no Base64', 'no cursor!'],
    ['with something after it', `${cursorOf(['a', '5'])}.`],
    ['that is no list', cursorOf({ id: 'a' })],
    ['with too few parts', cursorOf(['a'])],
    ['with too many', cursorOf(['a', '5', 'b'])],
    ['with text for a number', cursorOf(['a', 'five'])],
    ['with a number out of range', cursorOf(['a', '5e999999999'])],
    ['of another partition', cursorOf(['b', '5'])],
    ['before the range', cursorOf(['a', '-10'])],
    ['after the range', cursorOf(['a', '10.000000000000000000001'])],
    ['that is no text', ['a', '5']],
    ['of a megabyte', 'A'.repeat(2 ** 20)],
  ])('a cursor %s is refused', async (_, cursor) => {
    const { orders, calls } = await ordersOn();
    const query = orders.query({ id: 'a', at: { between: [2, 10] } });
    await expect(query.page({ cursor })).rejects.toMatchObject({
      code: 'INVALID_VALUE',
      message: expect.stringContaining('cursor'),
    });
    await query.page({ cursor: cursorOf(['a', '10']) });
    expect(calls.map(({ input }) => input.ExclusiveStartKey)).toEqual([stored(10)]);
  });
});

describe('lists', () => {
  const items = range(60).map((at) => ({ id: 'a', at }));
  const writesOf = ({ input }) => input.RequestItems.orders;

  test('are split by the bytes on the wire too', async () => {
    const { orders, calls } = await ordersOn();
    await orders.putAll(items.slice(0, 8).map((it) => ({ ...it, text: '\0'.repeat(400_000) })));
    expect(calls.map((call) => writesOf(call).length).sort()).toEqual([2, 6]);
  });

  test('go on while DynamoDB takes one item at a time', async () => {
    const { orders, calls } = await ordersOn((call) => ({ UnprocessedItems: { orders: writesOf(call).slice(1) } }));
    await orders.putAll(items.slice(0, 12));
    expect(calls.map((call) => +writesOf(call)[0].PutRequest.Item.at.N)).toEqual(range(12));
  });

  test('fail with exactly what DynamoDB keeps handing back, however it spells a number', async () => {
    const isStuck = ({ DeleteRequest }) => DeleteRequest.Key.at.N.endsWith('7');
    const respelt = ({ DeleteRequest }) => ({ DeleteRequest: { Key: stored(`${DeleteRequest.Key.at.N}.0`) } });
    const { orders } = await ordersOn((call) => ({
      UnprocessedItems: { orders: writesOf(call).filter(isStuck).map(respelt) },
    }));
    const error = await orders.deleteAll(items).catch((it) => it);
    expect([error.code, error.failed]).toEqual(['BATCH_FAILED', items.filter(({ at }) => at % 10 === 7)]);
    expect(error.message).toContain('6 of 60 keys for table orders failed');
    expect(Object.keys(error)).not.toContain('failed');
  });

  test('stop after a call that fails as a whole, and list all that is not done', async () => {
    const all = range(1000).map((at) => ({ id: 'a', at }));
    const { orders, calls } = await ordersOn((_, at) => (at < 2 ? {} : refusal('AccessDeniedException')));
    const error = await orders.putAll(all).catch((it) => it);
    const done = calls
      .slice(0, 2)
      .flatMap(writesOf)
      .map(({ PutRequest }) => +PutRequest.Item.at.N);
    expect(error.failed).toEqual(all.filter(({ at }) => !done.includes(at)));
    expect([error.reasons.length, error.cause.name]).toEqual([950, 'AccessDeniedException']);
    expect(calls.length).toBeLessThanOrEqual(6);
  });

  test('that are empty make no call', async () => {
    const { orders, calls } = await ordersOn();
    expect([await orders.getAll([]), await orders.putAll([]), await transactWrite(), calls]).toEqual([
      [],
      undefined,
      undefined,
      [],
    ]);
  });
});

test("a transaction that is cancelled for another reason has AWS's error, and is not repeated", async () => {
  const CancellationReasons = [{ Code: 'TransactionConflict' }];
  const { orders, calls } = await ordersOn([refusal('TransactionCanceledException', 400, { CancellationReasons })]);
  await expect(transactWrite(orders.staged.put(key))).rejects.toMatchObject({
    name: 'TransactionCanceledException',
    CancellationReasons,
  });
  expect(calls).toHaveLength(1);
});

test('a write takes its item as it is at the call', async () => {
  const { properties, calls } = await scriptedAws();
  const [orders] = await open([table('orders', { key: ['id'] })], properties);
  const item = { id: 'a' };
  const [writing, staged] = [orders.put(item), orders.staged.put(item)];
  item.id = 'b';
  await Promise.all([writing, transactWrite(staged)]);
  expect(calls.map(({ body }) => /"id":{"S":"(.)"/.exec(body)[1])).toEqual(['a', 'a']);
});

test('a long fraction passes a schema of numbers on its way back, with all its digits', async () => {
  const Item = { id: { S: 'a' }, sums: { L: [{ N: '100.30000000000000004' }, { N: '100.30000000000000005' }] } };
  const { properties, calls } = await scriptedAws([{ Item }]);
  const [orders] = await open(
    [table('orders', { key: ['id'], schema: z.object({ id: z.string(), sums: z.array(z.number()) }) })],
    properties,
  );
  const item = await orders.get({ id: 'a' });
  await orders.put(item);
  await orders.update(item, { set: { sums: item.sums } });
  expect([calls[1].input.Item, calls[2].input.ExpressionAttributeValues[':v0']]).toEqual([Item, Item.sums]);
  expect(JSON.parse(JSON.stringify(item)).sums).toEqual([100.3, 100.3]);
});

const Person = z.strictObject({ id: z.string().min(2), kind: z.literal('person'), email: z.email() });

test.each([
  [
    'the member of a union that its condition names',
    z.discriminatedUnion('kind', [Person, z.object({ kind: z.literal('firm') })]),
    { email: 'no' },
    { if: { kind: 'person' } },
  ],
  ['an attribute that a strict schema does not know', Person, { admin: true }, {}],
  ['the key of an item that it may create', Person, { email: 'a@example.com' }, { create: true }],
])('an update is checked against %s', async (_, schema, set, options) => {
  const [orders] = await open([table('orders', { key: ['id'], schema })], (await scriptedAws()).properties);
  await expect(orders.update({ id: 'a' }, { set }, options)).rejects.toMatchObject({ code: 'INVALID_VALUE' });
});
