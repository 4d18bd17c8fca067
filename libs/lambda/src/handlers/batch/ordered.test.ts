import { createContext } from 'beanboot';
import { dynamoDbStreamHandler, kinesisHandler, sqsHandler, TumblingWindow } from 'beanboot/lambda';
import { invoke } from 'beanboot/testing';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { tick } from '@test/failure';

afterEach(() => vi.useRealTimers());

const partial = { reportBatchItemFailures: true, onError: () => {} };
const failedIn = ({ batchItemFailures }) => batchItemFailures.map(({ itemIdentifier }) => itemIdentifier);
const message = (id) => ({ id, messageId: id, eventSourceARN: 'q.fifo', attributes: { MessageGroupId: id[0] } });
const kinesis = (id) => ({ id, kinesis: { sequenceNumber: id } });
const change = (id) => ({ id, dynamodb: { SequenceNumber: id } });

test.each([
  { situation: 'a FIFO queue', make: sqsHandler, recordOf: message },
  { situation: 'Kinesis', make: kinesisHandler, recordOf: kinesis },
  { situation: 'a DynamoDB stream', make: dynamoDbStreamHandler, recordOf: change },
])(
  'for $situation there is no reply while a record runs, and none starts once time is short',
  async ({ make, recordOf }) => {
    const handler = make(createContext(), [], () => tick(1200), partial);
    await handler.ready;
    vi.useFakeTimers();
    const replied = vi.fn();
    void handler({ Records: ['a1', 'a2'].map(recordOf) }, { getRemainingTimeInMillis: () => 1500 }).then(replied);

    await vi.advanceTimersByTimeAsync(1199);
    expect(replied).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(1);
    expect(failedIn(replied.mock.calls[0][0])).toEqual(['a2']);
  },
);

test.each([
  { failureStops: 'batch', failed: ['a1', 'b1', 'a2', 'b2'] },
  { failureStops: 'group', failed: ['a1', 'a2'] },
])('with failureStops: $failureStops, a failure of a1 leaves $failed', async ({ failureStops, failed }) => {
  const handle = ({ id }) => id === 'a1' && Promise.reject(new Error('no'));
  const handler = sqsHandler(createContext(), [], handle, { ...partial, failureStops });
  expect(failedIn(await invoke(handler, { Records: ['a1', 'b1', 'a2', 'b2'].map(message) }))).toEqual(failed);
});

describe('a tumbling window', () => {
  const window = { start: '2026-01-01T00:00:00Z', end: '2026-01-01T00:01:00Z' };
  const eventOf = (ids, more) => ({ Records: ids.map(kinesis), window, state: { seen: ['earlier'] }, ...more });
  const gather = ({ id }, { state }) => {
    state.seen.push(id);
    if (id === 'bad') throw new Error('no');
  };

  test('gets its state back with what each record has added, but not a failed one', async () => {
    const handler = kinesisHandler(createContext(), [TumblingWindow], gather, partial);
    const reply = await invoke(handler, eventOf(['a', 'bad', 'c']));
    expect(reply.state).toEqual({ seen: ['earlier', 'a'] });
    expect(failedIn(reply)).toEqual(['bad', 'c']);
  });

  test('may have its state replaced', async () => {
    const handler = kinesisHandler(createContext(), [TumblingWindow], (_, it) => (it.state = { end: it.end }));
    expect((await invoke(handler, eventOf(['a']))).state).toEqual({ end: window.end });
  });

  test('ends after its last record, and not if one has failed', async () => {
    const ended = [];
    const onWindowEnd = ({ state }) => ended.push(state.seen.join());
    const handler = kinesisHandler(createContext(), [TumblingWindow], gather, { ...partial, onWindowEnd });
    await invoke(handler, eventOf(['a']));
    for (const ids of [[], ['b'], ['bad']]) await invoke(handler, eventOf(ids, { isFinalInvokeForWindow: true }));
    expect(ended).toEqual(['earlier', 'earlier,b']);
  });
});
