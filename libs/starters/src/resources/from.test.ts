import { createContext } from 'beanboot';
import { dynamoDbStreamHandler, kinesisHandler, sqsHandler } from 'beanboot/lambda';
import { bucket, bus, queue, table, topic } from 'beanboot/resources';
import { invoke } from 'beanboot/testing';
import { expect, test } from 'vitest';
import { z } from 'zod';

const schema = z.object({ sku: z.string(), quantity: z.number().default(1) });
const TOLD = { BEANBOOT_LAMBDA_REPORT_BATCH_ITEM_FAILURES: 'true' };
const json = JSON.stringify;

/** What the function gets for these bodies, and how the batch ends. No address is set, as none is needed. */
async function received(options, bodies, env = TOLD) {
  const seen = [];
  const handler = sqsHandler(createContext({ env }), [], (it) => seen.push(it), {
    onError() {},
    concurrency: 1,
    ...options,
  });
  const Records = bodies.map((body, at) => ({ messageId: `${at}`, body }));
  const failed = await invoke(handler, { Records }).then(
    ({ batchItemFailures }) => batchItemFailures.map((it) => +it.itemIdentifier),
    () => 'all',
  );
  return { seen, failed };
}

const tea = { sku: 'tea', quantity: 1 };

test.each([
  ['a queue', queue('a', { schema }), json({ sku: 'tea' })],
  ['a topic, raw', topic('a', { schema }), json({ sku: 'tea' })],
  [
    'a topic, in its envelope',
    topic('a', { schema }),
    json({ Type: 'Notification', TopicArn: 'arn', Message: json({ sku: 'tea' }) }),
  ],
  [
    'a bus',
    bus('a').event('A', { source: 's', schema }),
    json({ source: 's', 'detail-type': 'A', detail: { sku: 'tea' } }),
  ],
])("from %s, the function gets the schema's output, and a bad message fails alone", async (_, from, body) => {
  expect(await received({ from }, [body, json({ sku: 1 })])).toEqual({ seen: [tea], failed: [1] });
});

test("a queue's message arrives as it was sent, whatever it looks like", async () => {
  const messages = [null, 12, '12', { source: 's', 'detail-type': 'A', detail: {} }];
  const from = queue('a', { schema: z.union([z.string(), z.number(), z.null(), z.looseObject({})]) });
  expect(
    (
      await received(
        { from },
        messages.map((it) => json(it)),
      )
    ).seen,
  ).toEqual(messages);
});

test("a handler's own schema takes the place of the resource's", async () => {
  expect(
    (await received({ from: queue('a', { schema }), schema: z.object({ sku: z.string() }) }, [json(tea)])).seen,
  ).toEqual([{ sku: 'tea' }]);
});

test.each([
  ['fail the whole batch unless the deployment says that its mapping takes reports', {}, {}, 'all'],
  ['are reported if it does', {}, TOLD, [0]],
  ['are reported if the handler says so', { reportBatchItemFailures: true }, {}, [0]],
  ['are not if the handler forbids it', { reportBatchItemFailures: false }, TOLD, 'all'],
])('failed records %s', async (_, options, env, failed) => {
  expect((await received({ from: queue('a', { schema }), ...options }, ['{}'], env)).failed).toEqual(failed);
});

test('the variable means nothing to a handler without from', async () => {
  expect((await received({ schema }, ['{}'])).failed).toBe('all');
});

test("from a bucket, keys are decoded, S3's test is passed over, and anything else fails", async () => {
  const event = (eventName, key) => ({ eventName, s3: { object: { key, size: 3, sequencer: '0A' } } });
  const bodies = [
    { Event: 's3:TestEvent' },
    { Records: [event('ObjectCreated:Put', 'a+b%2B%C3%A9'), event('ObjectRemoved:Delete', 'c')] },
    { other: true },
  ];
  expect(
    await received(
      { from: bucket('a') },
      bodies.map((it) => json(it)),
    ),
  ).toEqual({
    seen: [
      { type: 'created', key: 'a b+é', size: 3, sequencer: '0A' },
      { type: 'removed', key: 'c', size: 3, sequencer: '0A' },
    ],
    failed: [2],
  });
});

test("a table's changes have their items, which are not checked", async () => {
  const seen = [];
  const handler = dynamoDbStreamHandler(createContext({ env: TOLD }), [], (it) => seen.push(it), {
    from: table('a', { schema, key: ['sku'] }),
    onError() {},
  });
  const Keys = { sku: { S: 'tea' } };
  const [old, now] = [
    { ...Keys, quantity: { S: 'many' } },
    { ...Keys, quantity: { N: '9007199254740993' } },
  ];
  const changes = [
    ['INSERT', { NewImage: old }],
    ['MODIFY', { OldImage: old, NewImage: now }],
    ['REMOVE', { OldImage: now }],
    ['INSERT', {}],
  ];
  const Records = changes.map(([eventName, images], at) => ({
    eventName,
    dynamodb: { Keys, SequenceNumber: `${at}`, ...images },
  }));

  expect(await invoke(handler, { Records })).toEqual({ batchItemFailures: [{ itemIdentifier: '3' }] });
  const [key, first, second] = [
    { sku: 'tea' },
    { sku: 'tea', quantity: 'many' },
    { sku: 'tea', quantity: 9007199254740993n },
  ];
  expect(seen).toEqual([
    { type: 'insert', key, before: undefined, after: first },
    { type: 'modify', key, before: first, after: second },
    { type: 'remove', key, before: second, after: undefined },
  ]);
});

test.each([
  ['a table', sqsHandler, table('a', { key: ['id'] })],
  ['a view', sqsHandler, bucket('a').read],
  ['undefined', sqsHandler, undefined],
  ['a queue', dynamoDbStreamHandler, queue('a')],
  ['anything', kinesisHandler, queue('a')],
])('%s is refused where it cannot feed the handler', (_, make, from) => {
  expect(() => make(createContext(), [], () => {}, { from })).toThrow('cannot be fed');
});
