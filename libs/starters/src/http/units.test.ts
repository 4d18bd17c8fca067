import { createContext, lazy, token } from 'beanboot';
import { sqsHandler } from 'beanboot/lambda';
import { Pipeline } from 'beanboot/starter-kit';
import { HttpApp, httpAutoConfiguration, httpHandler, HttpServer, Route } from 'beanboot/starters/http';
import { LogDestination, Logger, loggingAutoConfiguration } from 'beanboot/starters/logging';
import { invoke } from 'beanboot/testing';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { streamText } from 'hono/streaming';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { gate } from '@test/failure';

const Basket = token('basket');

/** `routes` gets the app, and a function for the current request's basket. */
function service(routes, { isOwnApp = false } = {}) {
  const seen = { lines: [], disposed: 0, units: [] };
  const context = createContext({ env: {}, properties: { 'http.port': 0 } });
  onTestFinished(() => context.close());
  context.import(httpAutoConfiguration, loggingAutoConfiguration);
  context.bean(LogDestination).value({ write: (line) => seen.lines.push(JSON.parse(line)) });
  context
    .bean(Basket)
    .scope('request')
    .factory(() => [])
    .dispose(() => seen.disposed++);
  context.bean().factory([Pipeline, Logger], (pipeline) =>
    pipeline.add({
      order: 1,
      aroundUnit(unit, input, next) {
        unit.onEnd(({ ok }) => seen.units.push({ kind: unit.kind, ok, error: unit.error?.message }));
        return next(input);
      },
    }),
  );
  if (isOwnApp) context.bean(HttpApp).factory([lazy(Basket)], (basket) => routes(new Hono(), basket.get));
  else context.bean(Route).factory([lazy(Basket)], (basket) => (app) => routes(app, basket.get));
  return { context, seen };
}

const EVENT = { version: '2.0', rawPath: '/', requestContext: { http: { method: 'GET' } } };
const WAYS_IN = {
  httpHandler: async (context) => (await invoke(httpHandler(context), EVENT)).statusCode,
  'the local server': async (context) => (await fetch((await context.resolve(HttpServer)).url)).status,
  'HttpApp.request()': async (context) => (await (await context.resolve(HttpApp)).request('/')).status,
};
const throwing = (error) => () => Promise.reject(error);

describe.each(Object.keys(WAYS_IN))('through %s', (way) => {
  async function outcomeOf(routes, options) {
    const { context, seen } = service(routes, options);
    const status = await WAYS_IN[way](context);
    await vi.waitFor(() => expect(seen.units).toHaveLength(1));
    return { status, ...seen.units[0], lines: seen.lines, disposed: seen.disposed };
  }

  test.each([false, true])('a request is a unit with a scope (own app: %s)', async (isOwnApp) => {
    const outcome = await outcomeOf((app, basket) => app.get('/', (c) => c.json(basket())), { isOwnApp });
    expect(outcome).toMatchObject({ status: 200, kind: 'request', ok: true, disposed: 1 });
  });

  test.each([false, true])("a route's error fails it, and is a line of the logger (own app: %s)", async (isOwnApp) => {
    const outcome = await outcomeOf((app) => app.get('/', throwing(new Error('no stock'))), { isOwnApp });
    expect(outcome).toMatchObject({ status: 500, ok: false, error: 'no stock' });
    expect(outcome.lines).toMatchObject([
      { level: 'ERROR', requestId: expect.any(String), err: { message: 'no stock' } },
    ]);
  });

  test("an error that is the client's fault is known to the unit, and neither fails it nor is logged", async () => {
    const outcome = await outcomeOf((app) => app.get('/', throwing(new HTTPException(409, { message: 'taken' }))));
    expect(outcome).toMatchObject({ status: 409, ok: true, error: 'taken', lines: [] });
  });

  test('a 500 without an error does not fail it', async () => {
    expect(await outcomeOf((app) => app.get('/', (c) => c.text('down', 503)))).toMatchObject({ status: 503, ok: true });
  });

  test('an onError of your own takes the place of the log line, also in a mounted app', async () => {
    const own = (app) => app.get('/', throwing(new Error('no stock'))).onError((_, c) => c.text('own', 502));
    for (const routes of [own, (app) => app.route('/', own(new Hono()))]) {
      expect(await outcomeOf(routes)).toMatchObject({ status: 502, ok: false, error: 'no stock', lines: [] });
    }
  });
});

describe('HttpApp.request()', () => {
  const counting = (app, basket) => app.all('/', (c) => c.json(basket().push(1)));

  test('has closed its scope when it replies, and passes on what it is given', async () => {
    const { context, seen } = service((app, basket) =>
      app.post('/a', async (c) =>
        c.json([basket(), await c.req.text(), c.req.query('q'), c.env.stage], 201, { 'x-a': 'b' }),
      ),
    );
    const response = await (
      await context.resolve(HttpApp)
    ).request('a?q=1', { method: 'POST', body: 'tea' }, { stage: 'test' });
    expect([seen.disposed, response.status, response.headers.get('x-a')]).toEqual([1, 201, 'b']);
    expect(await response.json()).toEqual([[], 'tea', '1', 'test']);
  });

  test('joins a scope that is open', async () => {
    const { context } = service(counting);
    const app = await context.resolve(HttpApp);
    await using scope = context.openScope();
    await scope.run(() => Promise.all([app.request('/'), app.request('/')]));
    expect(scope.get(Basket)).toEqual([1, 1]);
  });

  test('leaves it to a record what to make of a 500', async () => {
    const { context } = service((app) => app.get('/', throwing(new Error('no stock'))));
    const handler = sqsHandler(context, [HttpApp], (_, app) => app.request('/'));
    expect(await invoke(handler, { Records: [{ messageId: 'a' }] })).toEqual({ batchItemFailures: [] });
  });

  test('keeps the scope open while a body is streamed', async () => {
    const goOn = gate();
    const { context, seen } = service((app, basket) =>
      app.get(
        '/',
        (c) => (basket().push('tea'), streamText(c, (stream) => goOn.promise.then(() => stream.write(basket()[0])))),
      ),
    );
    const response = await (await context.resolve(HttpApp)).request('/');
    expect(seen.disposed).toBe(0);
    goOn.open();
    expect(await response.text()).toBe('tea');
    await vi.waitFor(() => expect(seen.disposed).toBe(1));
  });

  test('still answers once the context is closed', async () => {
    const { context } = service((app) => app.get('/', (c) => c.text('here')));
    const app = await context.resolve(HttpApp);
    await context.close();
    expect(await (await app.request('/')).text()).toBe('here');
  });
});

test("off Lambda, a step may answer with Lambda's kind of reply, and retry a request that has a body", async () => {
  await using context = createContext({ env: {} }).import(httpAutoConfiguration);
  const aroundUnit = (_, request, next) =>
    request.method === 'GET' ? { statusCode: 401, body: 'no' } : next(request).then(() => next(request));
  context.bean().factory([Pipeline], (pipeline) => pipeline.add({ order: 1, aroundUnit }));
  context.bean(Route).value((app) => app.post('/', async (c) => c.text(await c.req.text())));
  const app = await context.resolve(HttpApp);

  const refused = await app.request('/');
  expect([refused.status, await refused.text()]).toEqual([401, 'no']);
  expect(await (await app.request('/', { method: 'POST', body: 'tea' })).text()).toBe('tea');
});
