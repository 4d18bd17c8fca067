import { createContext, lazy, run, token } from 'beanboot';
import { HttpApp, httpAutoConfiguration, httpHandler, HttpServer, Route } from 'beanboot/starters/http';
import { RequestId } from 'beanboot/starters/logging';
import { contextRunner, invoke } from 'beanboot/testing';
import { Hono } from 'hono';
import { expect, test, vi } from 'vitest';
import { gate } from '@test/failure';

const bare = contextRunner().withImports(httpAutoConfiguration).withProperties('http.port=0');
const runner = bare.withBeans((c) => {
  c.bean(Route).value((app) => app.get('/hello', (request) => request.text('hello')));
  c.bean(Route)
    .order(-1)
    .value((app) => app.use(async (request, next) => (await next(), request.header('x-seen', 'yes'))));
});
const eventFor = (rawPath) => ({
  version: '2.0',
  rawPath,
  rawQueryString: '',
  headers: {},
  requestContext: { domainName: 'a.test', http: { method: 'GET' } },
});

test('route beans are applied in order, and served through the Lambda adapter', () =>
  runner.withProperties('http.base-path=/v1').run(async (context) => {
    const handler = httpHandler(context);
    expect(await invoke(handler, eventFor('/v1/hello'))).toMatchObject({
      statusCode: 200,
      body: 'hello',
      headers: { 'x-seen': 'yes' },
    });
    expect((await invoke(handler, eventFor('/hello'))).statusCode).toBe(404);
    await expect(invoke(handler, { Records: [] })).rejects.toThrow('no HTTP event');
  }));

test('a GET with a body, and an event with a placeholder for its host, reach their route', () =>
  runner.run(async (context) => {
    const event = {
      ...eventFor('/hello'),
      body: '{}',
      requestContext: { domainName: '<id>.test', http: { method: 'GET' } },
    };
    expect((await invoke(httpHandler(context), event)).body).toBe('hello');
  }));

test("the user's own app is served instead", () =>
  runner
    .withBean(
      HttpApp,
      new Hono().get('/hello', (request) => request.text('own')),
    )
    .run(async (context) => expect((await invoke(httpHandler(context), eventFor('/hello'))).body).toBe('own')));

test('a handler without routes is told to add one', async () => {
  const { ready } = httpHandler(createContext().import(httpAutoConfiguration));
  await expect(ready).rejects.toThrow('Add one with context.bean(Route)');
});

test('there is no server on Lambda, or without routes', async () => {
  for (const lacking of [bare, runner.withEnv({ AWS_LAMBDA_FUNCTION_NAME: 'f' })])
    expect(await lacking.run((c) => c.has(HttpServer))).toBe(false);
});

test('run() starts a local server, with a scope for each request, and closing lets requests finish', async () => {
  const Session = token('session');
  const arrived = gate();
  const release = gate();
  const closed = [];
  const info = vi.spyOn(console, 'info').mockImplementation(() => {});
  await runner
    .withBeans((c) => {
      c.bean(Session)
        .scope('request')
        .factory([RequestId], (id) => id)
        .dispose((id) => closed.push(id));
      c.bean(Route).factory([lazy(Session)], (session) => (app) => {
        app.get('/id', (request) => request.text(session.get()));
        app.get('/slow', async (request) => {
          const id = session.get();
          arrived.open();
          await release.promise;
          return request.json({ isSame: id === session.get(), isClosed: closed.includes(id) });
        });
      });
    })
    .prepare(async (context) => {
      await run(context, { args: [] });
      const { url } = context.get(HttpServer);
      expect(info).toHaveBeenCalledWith(`Listening on ${url}`);
      const ids = await Promise.all([1, 2].map(async () => (await fetch(`${url}/id`)).text()));
      await vi.waitFor(() => expect(closed.toSorted()).toEqual([...new Set(ids)].sort()));

      const slow = fetch(`${url}/slow`);
      await arrived.promise;
      const closing = context.close();
      setTimeout(release.open, 50);
      expect(await (await slow).json()).toEqual({ isSame: true, isClosed: false });
      await closing;
      await expect(fetch(`${url}/id`)).rejects.toThrow();
    });
  info.mockRestore();
});
