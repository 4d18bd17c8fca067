import { createContext, token } from 'beanboot';
import { dynamoDbStreamHandler, kinesisHandler, lambdaRecord, sqsHandler } from 'beanboot/lambda';
import { invoke } from 'beanboot/testing';
import { afterEach, expect, test, vi } from 'vitest';
import { failureOf, tick } from '@test/failure';

afterEach(() => vi.useRealTimers());

const KINDS = {
  sqs: [
    sqsHandler,
    (id) => ({ id, messageId: id, eventSourceARN: 'arn:aws:sqs:r:0:q', attributes: { MessageGroupId: 'tenant' } }),
  ],
  fifo: [sqsHandler, (id) => ({ id, messageId: id, eventSourceARN: 'arn:aws:sqs:r:0:q.fifo' })],
  kinesis: [kinesisHandler, (id) => ({ id, kinesis: { sequenceNumber: id } })],
  dynamodb: [dynamoDbStreamHandler, (id) => ({ id, dynamodb: { SequenceNumber: id } })],
};
const eventOf = (kind, ids) => ({ Records: [...ids].map(KINDS[kind][1]) });
const idsOf = ({ batchItemFailures }) => batchItemFailures.map(({ itemIdentifier }) => itemIdentifier).join('');
const partial = { reportBatchItemFailures: true, onError: () => {} };

test.each([
  { kind: 'sqs', handled: 'abcde', reported: 'bd' },
  { kind: 'fifo', handled: 'ab', reported: 'bcde' },
  { kind: 'kinesis', handled: 'ab', reported: 'bcde' },
  { kind: 'dynamodb', handled: 'ab', reported: 'bcde' },
])('a $kind batch handles $handled and reports $reported when b and d fail', async ({ kind, handled, reported }) => {
  let seen = '';
  const handle = async ({ id }) => ((seen += id), 'bd'.includes(id) && Promise.reject(new Error(id)));
  const handler = KINDS[kind][0](createContext(), [], handle, partial);
  expect(idsOf(await invoke(handler, eventOf(kind, 'abcde')))).toEqual(reported);
  expect(seen).toEqual(handled);
  expect(await invoke(handler, eventOf(kind, 'ac'))).toEqual({ batchItemFailures: [] });
  expect(await invoke(handler, eventOf(kind, ''))).toEqual({ batchItemFailures: [] });
});

test.each(Object.keys(KINDS))('by default a failure in a %s batch fails the whole invocation', async (kind) => {
  const onError = vi.fn();
  const handler = KINDS[kind][0](
    createContext(),
    [],
    ({ id }) => id === 'b' && Promise.reject(new Error('boom', { cause: 'root' })),
    { onError },
  );
  await expect(invoke(handler, eventOf(kind, 'ab'))).rejects.toThrow(/1 of 2 .* not processed.*boom, caused by: root/);
  expect(onError.mock.calls).toMatchObject([[{}, { id: 'b' }]]);
});

test('each record has a scope of its own, and one whose disposer fails is not acknowledged', async () => {
  const Unit = token('unit of work');
  const context = createContext();
  context
    .bean(Unit)
    .scope('request')
    .factory([lambdaRecord()], ({ id }) => id)
    .dispose((id) => id === 'b' && Promise.reject(new Error('no commit')));
  const handler = sqsHandler(context, [Unit], (record, ...beans) => expect(beans).toEqual([record.id]), partial);
  expect(idsOf(await invoke(handler, eventOf('sqs', 'abc')))).toBe('b');
});

test.each([
  { kind: 'sqs', most: 3 },
  { kind: 'fifo', most: 1 },
])('a $kind batch has at most $most records under way', async ({ kind, most }) => {
  let running = 0;
  let peak = 0;
  const handle = async () => ((peak = Math.max(peak, ++running)), await tick(2), running--);
  await invoke(sqsHandler(createContext(), [], handle, { concurrency: 3 }), eventOf(kind, 'abcdefgh'));
  expect(peak).toBe(most);
});

test('when time runs short, what is under way or not started is reported, and nothing more starts', async () => {
  let seen = '';
  const handle = ({ id }) => ((seen += id), tick(id === 'b' ? 60_000 : 400));
  const [reporting, throwing] = [partial, {}].map((options) =>
    sqsHandler(createContext(), [], handle, { ...options, concurrency: 2 }),
  );
  await Promise.all([reporting.ready, throwing.ready]);
  vi.useFakeTimers();
  const lambdaContext = { getRemainingTimeInMillis: () => 1500 };
  const reply = reporting(eventOf('sqs', 'abcdef'), lambdaContext);
  await vi.advanceTimersByTimeAsync(1000);
  expect(idsOf(await reply)).toBe('bdef');
  await vi.runAllTimersAsync();
  expect(seen).toBe('abcd');
  expect(idsOf(await reply)).toBe('bdef');

  const error = failureOf(throwing(eventOf('sqs', 'b'), lambdaContext));
  await vi.runAllTimersAsync();
  expect((await error).code).toBe('TIMEOUT');
});

test('records that never yield still stop in time', async () => {
  const handler = kinesisHandler(createContext(), [], () => vi.setSystemTime(Date.now() + 400), partial);
  await handler.ready;
  vi.useFakeTimers();
  expect(idsOf(await handler(eventOf('kinesis', 'abcde'), { getRemainingTimeInMillis: () => 1500 }))).toBe('de');
});

test('an onError that throws or rejects loses no failure', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  for (const onError of [
    () => {
      throw new Error('again');
    },
    () => Promise.reject(new Error('again')),
  ]) {
    const handler = sqsHandler(createContext(), [], () => Promise.reject(new Error('boom')), { ...partial, onError });
    expect(idsOf(await invoke(handler, eventOf('sqs', 'ab')))).toBe('ab');
  }
  expect(logged).toHaveBeenCalledTimes(4);
  logged.mockRestore();
});

test('a failed start, a foreign event and a bad concurrency are refused outright', async () => {
  const broken = sqsHandler(createContext(), [token('absent')], () => {}, partial);
  expect((await failureOf(invoke(broken, eventOf('sqs', 'a')))).code).toBe('MISSING_BEAN');
  const handler = sqsHandler(createContext(), [], () => {}, partial);
  for (const event of [null, {}, eventOf('kinesis', 'a')])
    await expect(invoke(handler, event)).rejects.toThrow('no SQS event');
  expect((await failureOf(() => sqsHandler(createContext(), [], () => {}, { concurrency: 0 }))).message).toContain(
    'concurrency',
  );
});
