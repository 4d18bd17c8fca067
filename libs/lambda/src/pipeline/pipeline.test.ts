import { inspect } from 'node:util';
import { createContext, CurrentContext, lazy, token } from 'beanboot';
import {
  Interceptor,
  kinesisHandler,
  LambdaContext,
  lambdaEvent,
  lambdaHandler,
  sqsHandler,
  streamingHandler,
  tumblingWindow,
} from 'beanboot/lambda';
import { IdempotencyStore, ORDER, Pipeline } from 'beanboot/starter-kit';
import { invoke } from 'beanboot/testing';
import * as v from 'valibot';
import { describe, expect, test, vi } from 'vitest';
import { gate, tick } from '@test/failure';
import { memoryStore } from '@test/memory-store';
import { contextWith, failedIn } from '@test/steps';

const Resource = token('resource');
const withResource = (context, dispose, scope = 'request') =>
  context
    .bean(Resource)
    .scope(scope)
    .factory(() => ({}))
    .dispose(dispose);

const fail = () => Promise.reject(new Error('failed'));
const PARTIAL = { reportBatchItemFailures: true, onError() {} };
const batchOf = (...ids) => ({ Records: ids.map((messageId) => ({ messageId, body: messageId })) });

/** A step that hears how each unit ends. */
function listening(results = []) {
  return {
    results,
    order: ORDER.observe,
    aroundUnit(unit, input, next) {
      unit.onEnd((result) => results.push(result));
      return next(input);
    },
  };
}

test('a call meets everything in the order that the manual gives, whatever the order of adding', async () => {
  const met = [];
  const note = (what) => void met.push(what);
  const step = (order) => ({
    order,
    aroundCall: (_, next) => (note(`call ${order}`), next().finally(() => note(`end of call ${order}`))),
    aroundUnit: (unit, input, next) => (note(`unit ${order}`), unit.onEnd(() => note(`onEnd ${order}`)), next(input)),
  });
  const context = contextWith(step(350), step(150));
  const store = memoryStore();
  context.bean(IdempotencyStore).value({
    claim: async (key) => (note('claim'), { ...(await store.claim(key)), record: async () => note('record') }),
  });
  context.bean(Interceptor).value((_, next) => (note('interceptor'), next()));
  withResource(context, () => note('dispose')).init(() => note('request bean'));
  const schema = v.pipe(
    v.string(),
    v.check(() => !note('validate')),
  );

  await invoke(
    lambdaHandler(context, [Resource], () => note('handler'), { schema, idempotency: true }),
    'event',
  );
  expect(met).toEqual([
    ...['call 150', 'call 350', 'unit 150', 'interceptor', 'validate', 'unit 350', 'claim', 'request bean', 'handler'],
    ...['dispose', 'onEnd 150', 'onEnd 350', 'record', 'end of call 350', 'end of call 150'],
  ]);
});

test('a request bean never sees an event that the schema refuses', async () => {
  const context = contextWith();
  context
    .bean(Resource)
    .scope('request')
    .factory([lambdaEvent()], (event) => event.tenant.id);
  const handler = lambdaHandler(context, [Resource], () => {}, { schema: v.object({ tenant: v.object({}) }) });
  await expect(invoke(handler, {})).rejects.toMatchObject({ code: 'INVALID_EVENT' });
});

test('a step can change the input and the reply', async () => {
  const context = contextWith({ order: 1, aroundUnit: async (_, input, next) => `${await next(input + 1)}!` });
  expect(
    await invoke(
      lambdaHandler(context, [], (input) => input * 2),
      3,
    ),
  ).toBe('8!');
});

test('a step without an order is refused', async () => {
  await expect(contextWith({ aroundCall: (_, next) => next() }).refresh()).rejects.toThrow('ORDER.observe');
});

test("a parent's steps are around its child's calls, and its pipeline knows their units", async () => {
  const step = listening();
  const parent = contextWith(step);
  const handler = lambdaHandler(createContext({ parent }), [], () => parent.get(Pipeline).current().kind);
  expect(await invoke(handler, {})).toBe('event');
  expect(step.results).toEqual([{ ok: true }]);
});

test('the steps of one context are not around the calls of another', async () => {
  const step = listening();
  await contextWith(step).refresh();
  await invoke(
    lambdaHandler(contextWith(), [], () => {}),
    {},
  );
  expect(step.results).toEqual([]);
});

test('a bean that injects the pipeline is built before the first call, unless it does so through lazy', async () => {
  const [Adds, Reads] = [token('adds'), token('reads')];
  const built = [];
  const context = contextWith();
  context
    .bean(Adds)
    .lazy()
    .factory([Pipeline], () => built.push('adds'));
  context
    .bean(Reads)
    .lazy()
    .factory([lazy(Pipeline)], () => built.push('reads'));
  await lambdaHandler(context, [lazy(Adds), lazy(Reads)], () => {}).ready;
  expect(built).toEqual(['adds']);
});

describe('the result of a unit', () => {
  async function resultWith(work, ...interceptors) {
    const step = listening();
    const context = contextWith(step);
    for (const interceptor of interceptors) context.bean(Interceptor).value(interceptor);
    const reply = await invoke(
      lambdaHandler(context, [Pipeline], (_, pipeline) => work(pipeline.current())),
      {},
    );
    return { reply, ...step.results[0] };
  }

  test('is a failure where an interceptor has made a reply of the error', async () => {
    const result = await resultWith(fail, (_, next) => next().catch(() => 500));
    expect(result).toMatchObject({ reply: 500, ok: false, error: { message: 'failed' } });
  });

  test('is that of the last attempt', async () => {
    const work = vi.fn(() => 'done').mockImplementationOnce((unit) => unit.fail(new Error('first')));
    expect(await resultWith(work, (_, next) => next().then(next))).toEqual({ reply: 'done', ok: true });
  });

  test('is a failure after fail(), and none after noteError()', async () => {
    expect(await resultWith((unit) => (unit.fail('why'), 1))).toEqual({ reply: 1, ok: false, error: 'why' });
    expect(await resultWith((unit) => (unit.noteError('why'), unit.error))).toEqual({ reply: 'why', ok: true });
  });

  test('is a failure if nobody has waited for the work', async () => {
    expect(
      await resultWith(
        () => tick(20),
        (_, next) => (next(), 'early'),
      ),
    ).toMatchObject({ reply: 'early', ok: false });
  });

  test('is a failure once a listener has thrown, which the next one and the caller hear', async () => {
    const heard = vi.fn();
    const work = (unit) => [fail, heard].forEach((listener) => unit.onEnd(listener));
    await expect(resultWith(work)).rejects.toThrow('failed');
    expect(heard).toHaveBeenCalledWith({ ok: false, error: new Error('failed') });
  });
});

test('late code gets its own ended unit, while another is under way', async () => {
  const [goOn, seen] = [gate(), gate()];
  const handler = lambdaHandler(contextWith(), [Pipeline], (event, pipeline) => {
    if (event === 'first') return void goOn.promise.then(() => seen.open(pipeline.current()));
    goOn.open();
    return seen.promise;
  });
  await invoke(handler, 'first');
  expect(await invoke(handler, 'second')).toMatchObject({ hasEnded: true, call: { event: 'first' } });
});

test("a singleton's timer is no part of the unit that had it built", async () => {
  const context = contextWith();
  context
    .bean(Resource)
    .lazy()
    .factory([lazy(Pipeline)], (pipeline) => ({ later: tick(5).then(() => pipeline.get().current()) }));
  expect(
    await invoke(
      lambdaHandler(context, [lazy(Resource)], (_, it) => it.get().later),
      {},
    ),
  ).toBe(undefined);
});

describe('in a batch', () => {
  test('steps meet each record, and the unit around them none', async () => {
    const kinds = [];
    const context = contextWith({ order: 1, aroundUnit: ({ kind }, input, next) => (kinds.push(kind), next(input)) });
    context
      .bean(Interceptor)
      .factory([Pipeline], (pipeline) => (_, next) => (kinds.push(pipeline.current().kind), next()));
    await invoke(
      sqsHandler(context, [], () => {}),
      batchOf('a', 'b'),
    );
    expect(kinds).toEqual(['event', 'record', 'record']);
  });

  test('a record fails though a step makes a reply of its error', async () => {
    const context = contextWith({ order: 1, aroundUnit: (_, input, next) => next(input).catch(() => 'fine') });
    expect(failedIn(await invoke(sqsHandler(context, [], fail, PARTIAL), batchOf('a')))).toEqual(['a']);
  });

  test('a step around the call that answers with anything else acknowledges nothing', async () => {
    const context = contextWith({ order: 1, aroundCall: async (_, next) => (await next(), 'fine') });
    expect(failedIn(await invoke(sqsHandler(context, [], fail, PARTIAL), batchOf('a')))).toEqual(['a']);
  });

  test("no record is acknowledged if an interceptor's commit fails and another makes a 500 of that", async () => {
    const context = contextWith();
    context
      .bean(Interceptor)
      .order(1)
      .value((_, next) => next().catch(() => ({ statusCode: 500 })));
    context
      .bean(Interceptor)
      .order(2)
      .value((_, next) => next().then(fail));
    await expect(
      invoke(
        sqsHandler(context, [], () => {}, PARTIAL),
        batchOf('a'),
      ),
    ).rejects.toThrow('failed');
  });

  test('only the records that are still running are abandoned', async () => {
    const signals = {};
    const context = contextWith();
    context.bean(Interceptor).factory([Pipeline], (pipeline) => async (_, next) => {
      const { abandoned } = pipeline.current();
      await next();
      signals.interceptor = abandoned.aborted;
    });
    const handle = ({ messageId }, pipeline) => {
      signals[messageId] = pipeline.current().abandoned;
      return messageId === 'slow' && gate().promise;
    };
    const handler = sqsHandler(context, [Pipeline], handle, PARTIAL);
    await handler.ready;
    expect(failedIn(await invoke(handler, batchOf('quick', 'slow'), { timeout: 1000 }))).toEqual(['slow']);
    expect([signals.quick.aborted, signals.slow.aborted, signals.interceptor]).toEqual([false, true, false]);
  });

  test.each([
    { what: 'drops the records', interceptor: () => ({ batchItemFailures: [] }), count: 7 },
    {
      what: 'makes a reply of its own after them',
      interceptor: async (_, next) => (await next(), { batchItemFailures: [] }),
      count: 8,
    },
  ])("a window's reply has its state when an interceptor $what", async ({ interceptor, count }) => {
    const context = contextWith();
    context.bean(Interceptor).value(interceptor);
    const event = { Records: [{ kinesis: { sequenceNumber: '1' } }], window: {}, state: { count: 7 } };
    const handler = kinesisHandler(context, [tumblingWindow()], (_, { state }) => state.count++);
    expect(await invoke(handler, event)).toEqual({ batchItemFailures: [], state: { count } });
  });
});

test('a step that answers a streaming call by itself ends the stream', async () => {
  const context = contextWith({ order: 1, aroundCall: async () => 'pong' });
  expect(await invoke(streamingHandler(context, [], fail), {})).toMatchObject({ body: 'pong' });
});

describe('when the context is closed under running work', () => {
  async function replyWhileClosing(context, dependencies) {
    const [started, finish] = [gate(), gate()];
    const handler = sqsHandler(context, dependencies, () => (started.open(), finish.promise), PARTIAL);
    const replying = invoke(handler, batchOf('a'));
    await started.promise;
    await context.close();
    finish.open();
    return failedIn(await replying);
  }

  test.each(['request', 'singleton'])('a record fails if a %s bean has been disposed', async (scope) => {
    const context = contextWith();
    withResource(context, () => {}, scope);
    expect(await replyWhileClosing(context, [Resource])).toEqual(['a']);
  });

  test('a record that has lost nothing passes', async () => {
    expect(await replyWhileClosing(contextWith(), [])).toEqual([]);
  });

  test('a handler that closes it itself still replies', async () => {
    const context = contextWith();
    withResource(context, () => {}, 'singleton');
    expect(
      await invoke(
        lambdaHandler(context, [CurrentContext], (_, own) => own.close().then(() => 'bye')),
        {},
      ),
    ).toBe('bye');
  });
});

describe('idempotency', () => {
  function idempotent(work, ...interceptors) {
    const [context, store] = [contextWith(), memoryStore()];
    context.bean(IdempotencyStore).value(store);
    for (const interceptor of interceptors) context.bean(Interceptor).value(interceptor);
    withResource(context, () => {}).lazy();
    const handler = lambdaHandler(
      context,
      [Pipeline, lazy(Resource)],
      (_, pipeline, resource) => work(pipeline.current(), resource),
      { idempotency: true },
    );
    return { store, call: (options) => invoke(handler, 'key', options) };
  }

  test('does not record a commit that threw, though an outer interceptor made a reply of it', async () => {
    const { store, call } = idempotent(
      () => 201,
      (_, next) => next().catch(() => 500),
      (_, next) => next().then(fail),
    );
    expect(await call()).toBe(500);
    expect([store.done.size, store.taken.size]).toEqual([0, 0]);
  });

  test('lets an interceptor try again after its commit threw, and keeps the last reply', async () => {
    let runs = 0;
    const commit = vi.fn().mockImplementationOnce(fail);
    const { call } = idempotent(
      () => ++runs,
      (_, next) => next().catch(next),
      (_, next) => next().then(commit),
    );
    expect([await call(), await call()]).toEqual([2, 2]);
  });

  test('does not record work whose own listener throws', async () => {
    const { store, call } = idempotent((unit) => unit.onEnd(fail));
    await expect(call()).rejects.toThrow('failed');
    expect([store.done.size, store.taken.size]).toEqual([0, 0]);
  });

  test.each([
    { how: 'records it', usesBean: false, recorded: 1 },
    { how: 'frees it if its beans were disposed meanwhile', usesBean: true, recorded: 0 },
  ])('holds the key of work that nobody waited for until that ends, and then $how', async ({ usesBean, recorded }) => {
    const [started, finish] = [gate(), gate()];
    const work = (_, resource) => (usesBean && resource.get(), started.open(), finish.promise);
    const { store, call } = idempotent(work, (_, next) => Promise.race([next(), started.promise.then(() => 504)]));
    expect(await call()).toBe(504);
    expect(store.taken.size).toBe(1);
    finish.open('late');
    await vi.waitFor(() => expect([store.done.size, store.taken.size]).toEqual([recorded, 0]));
  });

  test('is refused in a durable function, by that name', async () => {
    const { call } = idempotent(() => 1);
    await expect(call({ context: { step() {}, lambdaContext: {} } })).rejects.toThrow('A durable function');
  });
});

test("steps get Lambda's own context where the handler is given a durable one", async () => {
  const durable = { step() {}, lambdaContext: { awsRequestId: 'id' } };
  const handler = lambdaHandler(contextWith(), [Pipeline, LambdaContext], (_, pipeline, given) => [
    pipeline.current().call,
    given,
  ]);
  const [call, given] = await handler({}, durable);
  expect(call).toMatchObject({ isDurable: true, context: { awsRequestId: 'id' } });
  expect(given).toBe(durable);
});

test("a promise or timer of a call does not lead to the call's insides, which a log would print and masking search", async () => {
  const handler = lambdaHandler(contextWith(), [], () =>
    inspect([Promise.resolve(), setTimeout(() => {})], { depth: 20 }),
  );
  const shown = await invoke(handler, { note: 'in the event' });
  expect(shown).toContain('Promise');
  expect(shown).not.toMatch(/in the event|layers/);
});
