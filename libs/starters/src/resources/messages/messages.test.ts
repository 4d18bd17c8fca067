import { bus, queue, topic } from 'beanboot/resources';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { open, range } from '@test/resources/open';
import { ADDRESSES, reset, scriptedAws } from '@test/resources/scripted-aws';

const Incoming = queue('incoming');
const Ordered = queue('incoming', { fifo: true });
const Placed = topic('placed');
const Shipped = bus('events').event('Shipped', { source: 'shop' });

async function on(type, answer, more) {
  const { properties, calls } = await scriptedAws(answer);
  return [(await open([type], { ...properties, ...more }))[0], calls];
}

const loop = {};
loop.self = loop;
const Dated = queue('incoming', { schema: z.object({ at: z.date() }) });

test.each([
  ['a message whose JSON the schema refuses', Dated, (it) => it.send({ at: new Date() }), 'INVALID_VALUE', 'at: '],
  ['undefined', Incoming, (it) => it.send(undefined), 'INVALID_VALUE', 'It is undefined'],
  ['NaN', Incoming, (it) => it.send({ total: NaN }), 'INVALID_VALUE', '"total" is NaN'],
  ['a bigint', Incoming, (it) => it.send({ total: 1n }), 'INVALID_VALUE', 'a bigint'],
  ['an error', Incoming, (it) => it.send([new Error('a')]), 'INVALID_VALUE', 'class Error'],
  ['a buffer', Incoming, (it) => it.send({ a: Buffer.from('a') }), 'INVALID_VALUE', 'is bytes'],
  ['an invalid date', Incoming, (it) => it.send({ at: new Date(NaN) }), 'INVALID_VALUE', 'invalid date'],
  ['a map as attributes', Incoming, (it) => it.send(1, { attributes: new Map() }), 'INVALID_VALUE', 'plain object'],
  ['a set', Placed, (it) => it.publish({ tags: new Set([1]) }), 'INVALID_VALUE', 'class Set'],
  ['a message that contains itself', Placed, (it) => it.publish(loop), 'INVALID_VALUE', 'contains itself'],
  ['a list with one bad message', Incoming, (it) => it.sendAll([...range(30), 1n]), 'INVALID_VALUE', 'index 30'],
  ['text in place of a list', Incoming, (it) => it.sendAll('abc'), 'INVALID_VALUE', 'as a list'],
  ['over 1 MiB for a queue', Incoming, (it) => it.send('é'.repeat(2 ** 19)), 'LIMIT_EXCEEDED', '1048576'],
  [
    'over 256 KiB for a topic, with attributes',
    Placed,
    (it) => it.publish('x'.repeat(2 ** 18 - 5), { attributes: { a: 'b' } }),
    'LIMIT_EXCEEDED',
    '262144',
  ],
  ['1 MiB for a bus', Shipped, (it) => it.publish({ text: 'x'.repeat(2 ** 20 - 22) }), 'LIMIT_EXCEEDED', 'a bus'],
  ['a list as an event', Shipped, (it) => it.publish([1]), 'INVALID_VALUE', 'only an object'],
  ['a delay of over 15 minutes', Incoming, (it) => it.send(1, { delay: 5000 }), 'LIMIT_EXCEEDED', 'counts seconds'],
  ['a delay that is no duration', Incoming, (it) => it.send(1, { delay: 'soon' }), 'INVALID_VALUE', "'5m'"],
  ['a delay on FIFO', Ordered, (it) => it.send(1, { group: 'a', delay: 1 }), 'INVALID_VALUE', 'no delay'],
  ['FIFO without a group', Ordered, (it) => it.sendAll([1]), 'INVALID_VALUE', 'needs a group'],
  ['a group with a space', Ordered, (it) => it.send(1, { group: 'a b' }), 'INVALID_VALUE', 'ASCII'],
  ['an id without FIFO', Incoming, (it) => it.send(1, { id: 'a' }), 'INVALID_VALUE', 'fifo: true'],
  ['11 attributes', Placed, (it) => it.publish(1, { attributes: { ...range(11) } }), 'LIMIT_EXCEEDED', 'takes 10'],
  ['an empty attribute', Incoming, (it) => it.send(1, { attributes: { a: '' } }), 'INVALID_VALUE', 'not empty'],
  ['a subject of two lines', Placed, (it) => it.publish(1, { subject: 'a\nb' }), 'INVALID_VALUE', 'one line'],
])('%s is refused, and nothing is sent', async (_, type, act, code, message) => {
  const [bean, calls] = await on(type);
  await expect(act(bean)).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
  expect(calls).toEqual([]);
});

test("the body is the message's JSON, from which the receiver makes the schema's output", async () => {
  const schema = z.object({ at: z.coerce.date(), cents: z.number().transform((it) => it * 100) });
  const [incoming, calls] = await on(queue('incoming', { schema }));
  await incoming.send({ at: new Date(0), cents: 2 });
  expect(calls[0].input.MessageBody).toBe('{"at":"1970-01-01T00:00:00.000Z","cents":2}');
});

test('a topic with maxBytes takes larger messages', async () => {
  const [placed, calls] = await on(topic('placed', { maxBytes: 2 ** 20 }));
  await placed.publishAll(range(3).map(() => 'x'.repeat(400_000)));
  expect(calls).toHaveLength(2);
});

test('events are split by bytes', async () => {
  const [shipped, calls] = await on(Shipped);
  await shipped.publishAll(range(5).map(() => ({ text: 'é'.repeat(200_000) })));
  expect(calls.map(({ input }) => input.Entries.length).sort()).toEqual([1, 2, 2]);
});

test("what is the sender's fault is listed and not sent again, and the rest goes on", async () => {
  const failedIn = ({ Entries }) =>
    Entries.filter(({ MessageBody }) => MessageBody.endsWith('3')).map(({ Id }) => ({
      Id,
      Code: 'InvalidParameterValue',
      SenderFault: true,
    }));
  const [incoming, calls] = await on(Incoming, ({ input }) => ({ Failed: failedIn(input) }));
  const error = await incoming.sendAll(range(25)).catch((it) => it);
  expect([error.failed, error.reasons[2].name, calls.length]).toEqual([[3, 13, 23], 'InvalidParameterValue', 3]);
});

test('a topic lists what SNS has refused', async () => {
  const [placed] = await on(Placed, [
    '<Failed><member><Id>1</Id><Code>InvalidParameter</Code><SenderFault>true</SenderFault></member></Failed>',
  ]);
  await expect(placed.publishAll(['a', 'b', 'c'])).rejects.toMatchObject({ code: 'BATCH_FAILED', failed: ['b'] });
});

test('one event that EventBridge refuses inside a 200 fails with its reason', async () => {
  const [shipped, calls] = await on(Shipped, [
    { Entries: [{ ErrorCode: 'InternalFailure' }] },
    { Entries: [{ ErrorCode: 'AccessDeniedException' }] },
  ]);
  await expect(shipped.publish({})).rejects.toMatchObject({ name: 'AccessDeniedException' });
  expect(calls).toHaveLength(2);
});

test('after a FIFO message has failed, no later one of its group is sent', async () => {
  const [ordered, calls] = await on(Ordered, ({ input }) => ({
    Failed: input.Entries.filter(({ MessageBody }) => MessageBody === '2').map(({ Id }) => ({ Id, SenderFault: true })),
  }));
  await expect(ordered.sendAll(range(7), { group: (n) => `g${n % 2}` })).rejects.toMatchObject({ failed: [2, 4, 6] });
  expect(calls.flatMap(({ input }) => input.Entries.map(({ MessageBody }) => +MessageBody))).toEqual([0, 1, 2, 3, 5]);
});

test('a FIFO message keeps its id when it is sent again, also if only its URL says FIFO', async () => {
  const [incoming, calls] = await on(Incoming, [reset], { 'incoming.queue': `${ADDRESSES['incoming.queue']}.fifo` });
  await incoming.send(1, { group: 'a' });
  expect(calls.map(({ input }) => input.MessageDeduplicationId)).toEqual([
    expect.any(String),
    calls[0].input.MessageDeduplicationId,
  ]);
});

test('a body that SQS has got changed is an error', async () => {
  const [incoming] = await on(Incoming, [
    { MD5OfMessageBody: 'other' },
    { Successful: [{ Id: '1', MD5OfMessageBody: 'other' }] },
  ]);
  await expect(incoming.send(1)).rejects.toMatchObject({ name: 'InvalidChecksumError' });
  await expect(incoming.sendAll([1, 2])).rejects.toMatchObject({ failed: [2] });
});
