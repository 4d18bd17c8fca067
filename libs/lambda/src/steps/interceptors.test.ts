import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { createContext, lazy, onProperty, token } from 'beanboot';
import {
  dynamoDbStreamHandler,
  Interceptor,
  kinesisHandler,
  LambdaContext,
  lambdaHandler,
  sqsHandler,
  streamingHandler,
} from 'beanboot/lambda';
import { httpAutoConfiguration, httpHandler, Route } from 'beanboot/starters/http';
import { invoke } from 'beanboot/testing';
import * as v from 'valibot';
import { describe, expect, test, vi } from 'vitest';
import { failureOf, gate } from '@test/failure';

function contextWith(...interceptors) {
  const context = createContext({ env: {} });
  for (const interceptor of interceptors) context.bean(Interceptor).value(interceptor);
  return context;
}
const newStream = () => Object.assign(new PassThrough(), { setContentType() {} });
const fail = () => Promise.reject(new Error('failed'));
const partial = { reportBatchItemFailures: true, onError() {} };

const KINDS = [
  { kind: 'plain', make: (context, work) => lambdaHandler(context, [], work), event: { id: 1 } },
  { kind: 'SQS', make: (context, work) => sqsHandler(context, [], work), event: { Records: [{ messageId: 'a' }] } },
  {
    kind: 'Kinesis',
    make: (context, work) => kinesisHandler(context, [], work),
    event: { Records: [{ kinesis: { sequenceNumber: '1' } }] },
  },
  {
    kind: 'DynamoDB',
    make: (context, work) => dynamoDbStreamHandler(context, [], work),
    event: { Records: [{ dynamodb: { SequenceNumber: '1' } }] },
  },
  {
    kind: 'streaming',
    make: (context, work) => streamingHandler(context, [], (_, stream) => stream.end(work())),
    event: { id: 1 },
  },
  {
    kind: 'HTTP',
    make(context, work) {
      const route = (app) => app.get('/', (c) => c.text(work()));
      context.import(httpAutoConfiguration).bean(Route).value(route);
      return httpHandler(context);
    },
    event: { version: '2.0', rawPath: '/', requestContext: { http: { method: 'GET' } } },
  },
];

test.each(KINDS)('they wrap a $kind handler, the lowest order outermost', async ({ make, event }) => {
  const steps = [];
  const context = contextWith();
  const noting = (name) => async (invocation, next) => {
    expect(invocation).toMatchObject({ event, context: expect.objectContaining({ awsRequestId: expect.any(String) }) });
    steps.push(`${name} in`);
    await next();
    steps.push(`${name} out`);
  };
  context.bean(Interceptor).order(2).value(noting('inner'));
  context.bean(Interceptor).order(1).value(noting('outer'));
  context.bean(Interceptor).when(onProperty('absent')).value(noting('skipped'));

  const work = () => String(steps.push('work'));
  await invoke(make(context, work), event);
  expect(steps).toEqual(['outer in', 'inner in', 'work', 'inner out', 'outer out']);
});

test("one that answers by itself spares the handler's request beans", async () => {
  const Costly = token('costly');
  const build = vi.fn(() => 'built');
  const context = contextWith(({ event }, next) => (event === 'ping' ? 'pong' : next()));
  context.bean(Costly).scope('request').factory(build);
  const handler = lambdaHandler(context, [Costly], (_, costly) => costly);

  expect(await invoke(handler, 'ping')).toBe('pong');
  expect(build).not.toHaveBeenCalled();
  expect(await invoke(handler, 'order')).toBe('built');
});

test('one shares the request beans of the handler, which are disposed after it', async () => {
  const Steps = token('steps');
  const context = contextWith();
  context
    .bean(Steps)
    .scope('request')
    .factory(() => [])
    .dispose((steps) => steps.push('disposed'));
  context
    .bean(Interceptor)
    .scope('request')
    .factory([Steps], (steps) => (_, next) => next().finally(() => steps.push('intercepted')));
  const handler = lambdaHandler(context, [Steps], (_, steps) => steps);
  expect(await invoke(handler, {})).toEqual(['intercepted', 'disposed']);
});

test('a singleton is built during init, and tells overlapping invocations apart', async () => {
  const context = contextWith();
  const build = vi.fn((current) => (_, next) => next().then(() => current.get().awsRequestId));
  context
    .bean(Interceptor)
    .lazy()
    .factory([lazy(LambdaContext)], build);
  const slow = gate();
  const handler = lambdaHandler(context, [], (isSlow) => isSlow && slow.promise);
  await handler.ready;
  expect(build).toHaveBeenCalledOnce();

  const first = handler(true, { awsRequestId: 'first' });
  expect(await handler(false, { awsRequestId: 'second' })).toBe('second');
  slow.open();
  expect(await first).toBe('first');
});

describe('after next', () => {
  const outcomeWith = (interceptor, work) => invoke(lambdaHandler(contextWith(interceptor), [], work), {});

  test('a reply takes the place of a failure', async () => {
    expect(await outcomeWith((_, next) => next().catch(() => null), fail)).toBe(null);
  });

  test('returning nothing keeps a failure, whether it was caught or not waited for', async () => {
    await expect(outcomeWith((_, next) => next().catch(() => {}), fail)).rejects.toThrow('failed');
    await expect(outcomeWith((_, next) => void next(), fail)).rejects.toThrow('failed');
  });

  test('returning nothing keeps the failed records of a batch', async () => {
    const context = contextWith(async (_, next) => void (await next()));
    expect(await invoke(sqsHandler(context, [], fail, partial), { Records: [{ messageId: 'a' }] })).toEqual({
      batchItemFailures: [{ itemIdentifier: 'a' }],
    });
  });

  test('it can be called again', async () => {
    const work = vi.fn(() => 'done').mockImplementationOnce(fail);
    expect(await outcomeWith((_, next) => next().catch(next), work)).toBe('done');
  });
});

test('the failure that one sees has its secrets masked', async () => {
  const sources = [{ name: 'vault', secret: true, load: () => ({ password: 'hunter2-hunter2' }) }];
  const context = createContext({ env: {}, sources });
  context.bean(Interceptor).value((_, next) => next().catch(({ message }) => message));
  const handler = lambdaHandler(context, [], () => Promise.reject(new Error('Refused hunter2-hunter2 today')));
  expect(await invoke(handler, {})).toMatch(/^Refused \*+ today$/);
});

test('one can answer an event that is no batch', async () => {
  const context = contextWith(() => 'warm');
  expect(await invoke(sqsHandler(context, [], fail), { warmer: true })).toBe('warm');
});

describe('around a batch', () => {
  const replyWith = (interceptor, options) =>
    invoke(sqsHandler(contextWith(interceptor), [], fail, { onError() {}, ...options }), {
      Records: [{ messageId: 'a' }],
    });
  const FAILED = { batchItemFailures: [{ itemIdentifier: 'a' }] };

  test('an answer that was meant for HTTP acknowledges nothing', async () => {
    await expect(replyWith((_, next) => next().catch(() => ({ statusCode: 400 })))).rejects.toThrow('whole batch');
    expect(await replyWith((_, next) => next().then(() => 1), partial)).toEqual(FAILED);
    await expect(replyWith(() => ({ statusCode: 401 }))).rejects.toThrow('without calling next');
  });

  test('a batch response stands, unless Lambda would not read its failures', async () => {
    expect(await replyWith(({ kind }) => kind === 'batch' && { batchItemFailures: [] })).toEqual({
      batchItemFailures: [],
    });
    await expect(replyWith(() => FAILED)).rejects.toThrow('it is retried');
  });
});

describe('around a streaming handler', () => {
  test('an event that the schema refuses can be answered', async () => {
    const stream = newStream();
    const context = contextWith((_, next) => next().catch(({ code }) => code));
    await streamingHandler(context, [], fail, { schema: v.string() })({}, stream, {});
    expect(await text(stream)).toBe('INVALID_EVENT');
  });

  test.each([
    { reply: 'pong', sent: 'pong' },
    { reply: { up: true }, sent: '{"up":true}' },
    { reply: undefined, sent: '' },
    { reply: { statusCode: 401, body: 'No' }, sent: `{"statusCode":401}${'\0'.repeat(8)}No` },
  ])('the answer $reply is sent, and ends the stream', async ({ reply, sent }) => {
    const stream = newStream();
    const context = contextWith(() => reply);
    await streamingHandler(context, [], fail)({}, stream, {});
    expect(await text(stream)).toBe(sent);
  });

  test('an answer does not hide that a stream was cut short', async () => {
    const context = contextWith((_, next) => next().catch(() => 'fine'));
    await expect(streamingHandler(context, [], fail)({}, newStream(), {})).rejects.toThrow('failed');
  });
});

test('a bean that is no function is explained', async () => {
  const handler = lambdaHandler(contextWith({ before() {} }), [], fail);
  expect((await failureOf(invoke(handler, {}))).message).toContain('An Interceptor bean is no function');
});
