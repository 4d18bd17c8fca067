import { Logger } from '@aws-lambda-powertools/logger';
import { injectLambdaContext } from '@aws-lambda-powertools/logger/middleware';
import middy from '@middy/core';
import { createContext, lazy, token } from 'beanboot';
import {
  ColdStart,
  DeadlineSignal,
  LambdaContext,
  lambdaEvent,
  lambdaHandler,
  streamingHandler,
  writeHttpHead,
} from 'beanboot/lambda';
import { invoke } from 'beanboot/testing';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { failureOf, gate, tick } from '@test/failure';

const [Session, Service, Pool, Part] = ['session', 'service', 'pool', 'part'].map(token);

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

test("the handler's singletons are built at init, lazy ones and those behind request beans too", async () => {
  const built = [];
  const context = createContext();
  context
    .bean(Pool)
    .lazy()
    .factory(async () => built.push('pool'));
  context
    .bean(Service)
    .lazy()
    .factory(() => built.push('service'));
  context
    .bean(Part)
    .lazy()
    .factory(() => built.push('unused'));
  context
    .bean(Session)
    .scope('request')
    .factory([Pool, lambdaEvent(), LambdaContext], async (_, event, { awsRequestId }) => [event, awsRequestId]);
  const handler = lambdaHandler(context, [Session, Service, lazy(Part)], (_, session) => session);
  await handler.ready;
  expect(built.sort()).toEqual(['pool', 'service']);
  expect(handler.length).toBe(2);
  expect(await invoke(handler, 'event', { context: { awsRequestId: 'id' } })).toEqual(['event', 'id']);
});

test("a handler's missing dependency fails the start before any factory runs, also for a second handler", async () => {
  const create = vi.fn();
  const context = createContext();
  context.bean(Pool).factory(create);
  const handlers = [lambdaHandler(context, [Pool], () => 1), lambdaHandler(context, [Service], () => 1)];
  expect((await failureOf(handlers[1].ready)).message).toContain('The handler needs service (argument 1)');
  expect(create).not.toHaveBeenCalled();
});

test('a handler can be made over a context that has started', async () => {
  const context = createContext();
  const create = vi.fn().mockRejectedValueOnce(new Error('first')).mockReturnValue('pool');
  context.bean(Pool).lazy().factory(create);
  await context.refresh();
  expect((await failureOf(lambdaHandler(context, [Service], () => 1).ready)).code).toBe('MISSING_BEAN');
  const handler = lambdaHandler(context, [Pool], (_, pool) => pool);
  expect((await failureOf(handler.ready)).code).toBe('BEAN_FAILED');
  expect(await invoke(handler, {})).toBe('pool');
});

test('a failed start is not unhandled, and the next invocations share one retry', async () => {
  const create = vi.fn().mockRejectedValueOnce(new Error('down')).mockResolvedValue('up');
  const context = createContext();
  context.bean(Pool).factory(create);
  const handler = lambdaHandler(context, [Pool], (_, pool) => pool);
  await vi.waitFor(async () => expect((await context.report()).problems).toHaveLength(1));
  await tick();
  expect(await Promise.all([invoke(handler, {}), invoke(handler, {})])).toEqual(['up', 'up']);
  expect(create).toHaveBeenCalledTimes(2);
});

test("the scope closes before the result is returned, and a failing disposer never hides the handler's error", async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  const context = createContext();
  context
    .bean(Session)
    .scope('request')
    .value(1)
    .dispose(async () => (await tick(), Promise.reject(new Error('stuck'))));
  const own = new TypeError('own', { cause: new Error('root') });
  const handler = lambdaHandler(context, [Session], (fail) => (fail ? Promise.reject(own) : 'fine'));
  expect((await failureOf(invoke(handler, false))).code).toBe('DISPOSE_FAILED');
  for (let time = 0; time < 2; time++) await expect(invoke(handler, true)).rejects.toBe(own);
  expect(logged.mock.calls[0][0]).toContain('stuck');
  expect(own.message).toBe('own');
  expect(own.stack.match(/Caused by: Error: root/g)).toHaveLength(1);
});

test('500 overlapping invocations each see only their own request beans, also through a singleton', async () => {
  const everyone = gate();
  let arrived = 0;
  let closed = 0;
  const context = createContext();
  context
    .bean(Session)
    .scope('request')
    .factory([lambdaEvent()], async (id) => ({ id }))
    .dispose(() => closed++);
  context.bean(Service).factory([lazy(Session)], (session) => ({ current: () => session.get().id }));
  const handler = lambdaHandler(context, [Session, Service], async (id, session, service) => {
    if (++arrived === 500) everyone.open();
    await everyone.promise;
    await tick(id % 7);
    return [session.id, service.current()];
  });
  const ids = [...Array(500).keys()];
  expect(await Promise.all(ids.map((id) => invoke(handler, id)))).toEqual(ids.map((id) => [id, id]));
  expect(closed).toBe(500);
  expect((await failureOf(() => context.get(Service).current())).code).toBe('WRONG_STATE');
});

test('only the first invocation of a context is cold, and none is when it was provisioned', async () => {
  const handlersOf = (context) => [0, 1].map(() => lambdaHandler(context, [ColdStart], (_, cold) => cold));
  const [one, two] = handlersOf(createContext());
  expect(await invoke(one, {})).toBe(true);
  expect(await invoke(one, {})).toBe(false);
  expect(await invoke(two, {})).toBe(false);
  vi.stubEnv('AWS_LAMBDA_INITIALIZATION_TYPE', 'provisioned-concurrency');
  expect(await invoke(handlersOf(createContext())[0], {})).toBe(false);
});

test('the deadline signal fires a margin before the deadline, and has a timer only while it is injected', async () => {
  const context = createContext({ properties: { 'beanboot.lambda.deadline-margin': '2s' } });
  const waiting = lambdaHandler(
    context,
    [DeadlineSignal],
    (_, signal) => new Promise((resolve) => signal.addEventListener('abort', () => resolve(signal.reason.code))),
  );
  const [quick, without] = [[DeadlineSignal], []].map((dependencies) =>
    lambdaHandler(context, dependencies, () => vi.getTimerCount()),
  );
  await Promise.all([waiting.ready, quick.ready, without.ready]);
  vi.useFakeTimers();
  const lambdaContext = { getRemainingTimeInMillis: () => 5000 };
  expect(await quick({}, lambdaContext)).toBe(1);
  expect(await without({}, lambdaContext)).toBe(0);
  expect(await quick({}, undefined)).toBe(0);
  const settled = vi.fn();
  waiting({}, lambdaContext).then(settled);
  await vi.advanceTimersByTimeAsync(2999);
  expect(settled).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(settled).toHaveBeenCalledWith('TIMEOUT');
});

test('a start that nears the init limit names its pending beans, once', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  vi.useFakeTimers();
  const slow = gate();
  const context = createContext();
  context.bean(Pool).factory(() => slow.promise);
  context.bean(Service).factory([Pool], () => 1);
  const handlers = [0, 1].map(() => lambdaHandler(context, [Service], () => 1));
  await vi.advanceTimersByTimeAsync(9000);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('Still pending: pool.')]]);
  slow.open();
  await handlers[1].ready;
});

test('a handler composes with middy and Powertools', async () => {
  const logger = new Logger({ serviceName: 'orders' });
  const lines = [];
  vi.spyOn(process.stdout, 'write').mockImplementation((line) => lines.push(JSON.parse(line)));
  const context = createContext();
  context.bean(Logger).value(logger);
  const inner = lambdaHandler(context, [Logger], (event, log) =>
    event.fail ? Promise.reject(new Error('boom')) : (log.info('handled'), event.added),
  );
  const handler = middy(inner)
    .use(injectLambdaContext(logger))
    .before((request) => void (request.event.added = 'by middy'))
    .onError((request) => `recovered from ${request.error.message}`);
  expect(await invoke(handler, {}, { context: { awsRequestId: 'request-1' } })).toBe('by middy');
  expect(await invoke(handler, { fail: true })).toBe('recovered from boom');
  expect(lines).toMatchObject([{ message: 'handled', function_request_id: 'request-1', service: 'orders' }]);
});

test("a streaming handler has the runtime's markers, and holds its scope until the stream ends", async () => {
  const steps = [];
  const context = createContext();
  context
    .bean(Session)
    .scope('request')
    .value('body')
    .dispose(() => steps.push('closed'));
  const write = (_, stream, session) => {
    writeHttpHead(stream, { statusCode: 201, headers: { a: 'b' } });
    setTimeout(() => stream.end(session, () => steps.push('ended')), 10);
  };
  const handler = streamingHandler(context, [Session], write, { highWaterMark: 9 });
  const marker = 'aws.lambda.runtime.handler.streaming';
  expect(handler[Symbol.for(marker)]).toBe('response');
  expect(handler[Symbol.for(`${marker}.highWaterMark`)]).toBe(9);
  expect(await invoke(handler, {})).toMatchObject({ statusCode: 201, headers: { a: 'b' }, body: 'body' });
  expect(steps).toEqual(['ended', 'closed']);
});

test.each([
  { what: 'throws', write: () => Promise.reject(new Error('boom')) },
  { what: 'has its stream broken', write: (_, stream) => void setTimeout(() => stream.destroy(new Error('boom'))) },
])('a streaming handler that $what fails and closes its scope', async ({ write }) => {
  const dispose = vi.fn();
  const context = createContext();
  context.bean(Session).scope('request').value(1).dispose(dispose);
  await expect(invoke(streamingHandler(context, [Session], write), {})).rejects.toThrow('boom');
  expect(dispose).toHaveBeenCalledOnce();
});

test('under random faults, all that was opened is closed once, nothing is unhandled, and the next invocation works', async () => {
  vi.spyOn(console, 'error').mockImplementation(() => {});
  const unhandled = vi.fn();
  process.on('unhandledRejection', unhandled);
  const bean = fc.record({
    scope: fc.constantFrom('singleton', 'prototype', 'request'),
    lazy: fc.boolean(),
    needs: fc.array(fc.nat(), { maxLength: 3 }),
  });
  const step = fc.constantFrom('sync', 'sync', 'sync', 'sync', 'async', 'async', 'async', 'slow', 'throw', 'reject');
  let failures = 0;

  await fc.assert(
    fc.asyncProperty(
      fc.array(bean, { minLength: 1, maxLength: 8 }),
      fc.array(step, { minLength: 60, maxLength: 60 }),
      async (beans, script) => {
        const steps = [...script];
        const instances = [];
        const act = (work) => {
          const kind = steps.pop() ?? 'sync';
          const fail = () => {
            throw new Error('fault');
          };
          if (kind === 'sync' || kind === 'throw') return kind === 'sync' ? work() : fail();
          return (kind === 'slow' ? new Promise(setImmediate) : Promise.resolve()).then(
            kind === 'reject' ? fail : work,
          );
        };
        const context = createContext({ env: {} });
        const types = beans.map((_, at) => token(`t${at}`));
        const bound = [];
        beans.forEach(({ scope, lazy: isLazy, needs }, at) => {
          const picked = at ? needs.map((it) => it % at).filter((it) => scope !== 'singleton' || !bound[it]) : [];
          bound[at] = scope === 'request' || picked.some((it) => bound[it]);
          const builder = context
            .bean(types[at])
            .scope(scope)
            .factory(
              picked.map((it) => types[it]),
              () => act(() => instances[instances.push({ closed: 0 }) - 1]),
            );
          builder.init(() => act(() => {})).dispose((instance) => (instance.closed++, act(() => {})));
          if (isLazy) builder.lazy();
        });
        const handler = lambdaHandler(context, types, () => act(() => 'ok'));

        for (let round = 0; round < 3; round++) {
          const results = await Promise.allSettled([handler({}, {}), handler({}, {})]);
          failures += results.filter(({ status }) => status === 'rejected').length;
        }
        steps.length = 0;
        expect(await handler({}, {})).toBe('ok');
        await context.close();
        expect(instances.filter(({ closed }) => closed !== 1)).toEqual([]);
      },
    ),
    { seed: 6, numRuns: 500 },
  );
  await tick();
  process.off('unhandledRejection', unhandled);
  expect(unhandled).not.toHaveBeenCalled();
  expect(failures).toBeGreaterThan(500);
});
