import { createContext, lazy, token } from 'beanboot';
import { httpAutoConfiguration, HttpApp, httpHandler, Route, routes, signedIn } from 'beanboot/starters/http';
import { invoke } from 'beanboot/testing';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { z } from 'zod';

afterEach(() => vi.restoreAllMocks());

const get = (handler, rawPath, { authorizer, headers } = {}) =>
  invoke(handler, { version: '2.0', rawPath, headers, requestContext: { http: { method: 'GET' }, authorizer } });
const statuses = async (handler, paths) =>
  (await Promise.all(paths.map((path) => get(handler, path)))).map((it) => it.statusCode);
const answering = (path) => routes([], (app) => app.get(path, (c) => c.text(path)));

describe('groups of routes', () => {
  test('each handler has the Route beans, and then its own groups alone', async () => {
    const context = createContext({ env: {} }).import(httpAutoConfiguration);
    context
      .bean(Route)
      .value((app) =>
        app.use(async (c, next) => (await next(), c.header('x-shared', 'yes'))).get('/health', (c) => c.text('up')),
      );
    const handlers = [
      httpHandler(context, answering('/a')),
      httpHandler(context, [answering('/b'), answering('/c')]),
      httpHandler(context),
    ];

    const paths = ['/health', '/a', '/b', '/c'];
    expect(await Promise.all(handlers.map((it) => statuses(it, paths)))).toEqual([
      [200, 200, 404, 404],
      [200, 404, 200, 200],
      [200, 404, 404, 404],
    ]);
    expect((await get(handlers[0], '/a')).headers['x-shared']).toBe('yes');
  });

  test('a group gets its beans, needs no starter, and follows http.base-path', async () => {
    const [context, Name] = [createContext({ env: { HTTP_BASE_PATH: '/shop' } }), token('name')];
    context.bean(Name).value('tea');
    const handler = httpHandler(
      context,
      routes([Name], async (app, name) => void app.get('/name', (c) => c.text(name))),
    );
    expect((await get(handler, '/shop/name')).body).toBe('tea');
  });

  test('a Route bean can mount a group in HttpApp, and a group can be called by itself, with a scope', async () => {
    const [context, Visit] = [createContext({ env: {} }).import(httpAutoConfiguration), token('visit')];
    let visits = 0;
    context
      .bean(Visit)
      .scope('request')
      .factory(() => ++visits);
    const api = routes([lazy(Visit)], (app, visit) => app.get('/visit', (c) => c.json(visit.get())));
    context.bean(Route).factory([api], (group) => (app) => app.route('/v1', group));
    expect(await (await (await context.resolve(HttpApp)).request('/v1/visit')).json()).toBe(1);
    expect(await (await (await context.resolve(api)).request('/visit')).json()).toBe(2);
  });

  test("a route's error is logged and answered with 500, unless a Route bean has an onError", async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const failing = routes([], (app) => app.get('/', () => Promise.reject(new Error('no stock'))));
    expect([await statuses(httpHandler(createContext(), failing), ['/']), logged.mock.calls[0][0].message]).toEqual([
      [500],
      'no stock',
    ]);

    const context = createContext();
    context.bean(Route).value((app) => app.onError((_, c) => c.text('', 409)));
    expect(await statuses(httpHandler(context, failing), ['/'])).toEqual([409]);
  });

  test.each([
    ['a missing bean', routes([token('store')], () => {}), 'The group of routes needs store (argument 1)'],
    ['a group that is undefined', undefined, 'circular import'],
  ])('%s fails the start', async (_, group, message) => {
    await expect(httpHandler(createContext(), group).ready).rejects.toThrow(message);
  });

  test('middleware that comes after the route that it was meant for gets a warning', async () => {
    const warned = vi.spyOn(console, 'warn').mockImplementation(() => {});
    await httpHandler(
      createContext(),
      routes([], (app) => app.get('/admin/a', (c) => c.text('')).use('/admin/*', signedIn())),
    ).ready;
    expect(warned.mock.calls).toEqual([[expect.stringContaining('never runs for GET /admin/a')]]);
  });
});

describe('signedIn', () => {
  const Claims = z.object({ sub: z.string() });
  const me = () =>
    httpHandler(
      createContext(),
      routes([], (app) => ['/a', '/b'].forEach((path) => app.get(path, signedIn(Claims), (c) => c.json(c.var.caller)))),
    );

  test.each([
    ["an HTTP API's JWT authorizer", { jwt: { claims: { sub: 'ann', other: 1 } } }],
    ["an HTTP API's Lambda authorizer", { lambda: { sub: 'ann' } }],
    ["a REST API's Cognito authorizer", { claims: { sub: 'ann' } }],
    ["a REST API's Lambda authorizer", { principalId: 'ann', sub: 'ann' }],
  ])('gives the claims of %s, as the schema gives them', async (_, authorizer) => {
    expect(await get(me(), '/a', { authorizer })).toMatchObject({ statusCode: 200, body: '{"sub":"ann"}' });
  });

  test("answers 401 without an authorizer's claims, whatever the headers say, and logs that once", async () => {
    const warned = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const handler = me();
    const headers = { authorization: `Bearer e30.${btoa('{"sub":"ann"}')}.` };
    const replies = [
      await get(handler, '/a', { headers }),
      await get(handler, '/b', { authorizer: { iam: { sub: 'ann' } } }),
      await get(handler, '/a', { authorizer: { jwt: { claims: {} } } }),
    ];
    expect(replies.map((it) => it.statusCode)).toEqual([401, 401, 401]);
    expect(warned.mock.calls).toEqual([[expect.stringContaining('no authorizer gave any claims')]]);
  });

  test('answers 401 to claims that the schema refuses, and logs their names alone', async () => {
    const warned = vi.spyOn(console, 'warn').mockImplementation(() => {});
    expect((await get(me(), '/a', { authorizer: { lambda: { sub: 12345 } } })).statusCode).toBe(401);
    expect(warned.mock.calls).toEqual([[expect.stringMatching(/refuses these claims: sub\.$/)]]);
  });

  test('refuses a schema that is undefined', () => {
    expect(() => signedIn(undefined)).toThrow('takes a Standard Schema');
  });
});
