import { createContext, lazy, token } from 'beanboot';
import { Interceptor, kinesisHandler, lambdaHandler, sqsHandler, tumblingWindow } from 'beanboot/lambda';
import { Pipeline } from 'beanboot/starter-kit';
import { invoke } from 'beanboot/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { gate, tick } from '@test/failure';
import { contextWith, failedIn } from '@test/steps';

const PARTIAL = { reportBatchItemFailures: true, onError() {} };
const ONE = { Records: [{ messageId: 'a' }] };
const retrying = (order) => ({ order, aroundUnit: (_, input, next) => next(input).catch(() => next(input)) });
const Resource = token('resource');

function withSingleton(context) {
  context
    .bean(Resource)
    .factory(() => ({}))
    .dispose(() => {});
  return context;
}

describe('closing', () => {
  test('a record that has closed a child context still fails if its own is closed under it', async () => {
    const context = withSingleton(contextWith());
    const [waiting, closed] = [gate(), gate()];
    async function work() {
      const child = createContext({ parent: context });
      await child.resolve(Pipeline);
      await child.close().then(waiting.open);
      await closed.promise;
    }
    const reply = invoke(sqsHandler(context, [Resource], work, PARTIAL), ONE);
    await waiting.promise;
    await context.close().then(closed.open);
    expect(failedIn(await reply)).toEqual(['a']);
  });

  test('a record fails if its context is closed under a listener', async () => {
    const context = withSingleton(contextWith());
    const [waiting, closed] = [gate(), gate()];
    const work = (_, pipeline) => pipeline.current().onEnd(() => (waiting.open(), closed.promise));
    const reply = invoke(sqsHandler(context, [Pipeline], work, PARTIAL), ONE);
    await waiting.promise;
    await context.close().then(closed.open);
    expect(failedIn(await reply)).toEqual(['a']);
  });

  test("a request bean's disposer can close the context", async () => {
    const context = contextWith();
    context
      .bean(Resource)
      .scope('request')
      .factory(() => ({}))
      .dispose(() => context.close());
    expect(
      await invoke(
        lambdaHandler(context, [Resource], () => 'done'),
        {},
        { timeout: 2000 },
      ),
    ).toBe('done');
  });
});

describe('fail()', () => {
  test('of an outer step outlasts the retry of an inner one', async () => {
    const started = gate();
    const aroundUnit = (unit, input, next) => (started.promise.then(() => unit.fail('lease lost')), next(input));
    const work = vi.fn().mockImplementationOnce(async () => (started.open(), await tick(), Promise.reject('once')));
    const handler = sqsHandler(contextWith({ order: 1, aroundUnit }, retrying(2)), [], work, PARTIAL);
    expect(failedIn(await invoke(handler, ONE))).toEqual(['a']);
    expect(work).toHaveBeenCalledTimes(2);
  });

  test('of an attempt that has been replaced does not hit its retry', async () => {
    const [second, failed] = [gate(), gate()];
    const work = vi
      .fn(() => (second.open(), failed.promise))
      .mockImplementationOnce((_, pipeline) => {
        void second.promise.then(() => pipeline.current().fail('stale')).then(failed.open);
        return Promise.reject('once');
      });
    expect(failedIn(await invoke(sqsHandler(contextWith(retrying(1)), [Pipeline], work, PARTIAL), ONE))).toEqual([]);
  });

  test('around a batch has the batch come again', async () => {
    const context = contextWith();
    context.bean(Interceptor).factory([Pipeline], (pipeline) => async (_, next) => {
      await next();
      pipeline.current().fail(new Error('not saved'));
    });
    await expect(
      invoke(
        sqsHandler(context, [], () => {}, PARTIAL),
        ONE,
      ),
    ).rejects.toThrow('not saved');
  });
});

test('a step that calls next after it has answered for a record is refused, and that is logged', async () => {
  const [logError, work] = [vi.fn(), vi.fn()];
  const forgetful = { order: 1, logError, aroundUnit: (_, input, next) => void setTimeout(next, 0, input) };
  await invoke(sqsHandler(contextWith(forgetful), [], work, PARTIAL), ONE);
  await vi.waitFor(() => expect(logError.mock.calls[0][0].message).toContain('Return or await next()'));
  expect(work).not.toHaveBeenCalled();
});

test('a batch that an interceptor has given up abandons its record, and starts no other', async () => {
  const [context, started, signals] = [contextWith(), gate(), []];
  const failures = { batchItemFailures: [{ itemIdentifier: 'a' }, { itemIdentifier: 'b' }] };
  context.bean(Interceptor).value((_, next) => Promise.race([next(), started.promise.then(() => failures)]));
  const work = (_, pipeline) => (signals.push(pipeline.current().abandoned), started.open(), tick(5));
  const handler = sqsHandler(context, [Pipeline], work, { ...PARTIAL, concurrency: 1 });
  await invoke(handler, { Records: [{ messageId: 'a' }, { messageId: 'b' }] });
  await tick(30);
  expect(signals.map(({ aborted }) => aborted)).toEqual([true]);
});

describe('a tumbling window', () => {
  const eventOf = (ids, more) => ({
    Records: ids.map((sequenceNumber) => ({ kinesis: { sequenceNumber } })),
    window: { start: 'a', end: 'b' },
    state: { count: 0 },
    ...more,
  });
  const counting = (context, options, work = () => {}) =>
    kinesisHandler(context, [tumblingWindow()], (_, { state }) => (state.count++, work()), { ...PARTIAL, ...options });

  test('counts a record once, though a step has tried it twice', async () => {
    const work = vi.fn().mockRejectedValueOnce('once');
    expect((await invoke(counting(contextWith(retrying(1)), {}, work), eventOf(['1']))).state).toEqual({ count: 1 });
  });

  test('does not count the records that an interceptor has come again', async () => {
    const context = contextWith();
    context.bean(Interceptor).value((_, next) => next().then(() => ({ batchItemFailures: [{ itemIdentifier: '2' }] })));
    const reply = await invoke(counting(context), eventOf(['1', '2']));
    expect([failedIn(reply), reply.state]).toEqual([['1', '2'], { count: 0 }]);
  });

  test('has not ended if onWindowEnd has failed, whatever an interceptor replies and though there are no records', async () => {
    const context = contextWith();
    context.bean(Interceptor).value((_, next) => next().catch(() => ({ statusCode: 500 })));
    const handler = counting(context, { onWindowEnd: () => Promise.reject(new Error('not saved')) });
    await expect(invoke(handler, eventOf([], { isFinalInvokeForWindow: true }))).rejects.toThrow('not saved');
  });

  test('that Lambda ends early reaches onWindowEnd, which can see that', async () => {
    const onWindowEnd = vi.fn();
    await invoke(counting(contextWith(), { onWindowEnd }), eventOf(['1'], { isWindowTerminatedEarly: true }));
    expect(onWindowEnd.mock.calls[0][0]).toMatchObject({ isWindowTerminatedEarly: true, state: { count: 1 } });
  });
});

test("a parent's step that only lazy() leads to meets the first call", async () => {
  const parent = contextWith();
  const aroundUnit = vi.fn((_, input, next) => next(input));
  parent
    .bean(Resource)
    .lazy()
    .factory([Pipeline], (pipeline) => (pipeline.add({ order: 1, aroundUnit }), {}));
  await invoke(
    lambdaHandler(createContext({ parent }), [lazy(Resource)], () => {}),
    {},
  );
  expect(aroundUnit).toHaveBeenCalledOnce();
});

test('a step without a method is refused, and a logError that rejects leaves the error to the console', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  const pipeline = await contextWith({ order: 1, logError: () => Promise.reject('down') }).resolve(Pipeline);
  expect(() => pipeline.add({ order: 1, aroundunit() {} })).toThrow('A step does nothing');
  pipeline.logError('lost');
  await vi.waitFor(() => expect(logged).toHaveBeenCalledWith('lost'));
});
