import { gzipSync } from 'node:zlib';
import { HttpApp, httpAutoConfiguration, httpHandler, Route } from 'beanboot/starters/http';
import { contextRunner, invoke } from 'beanboot/testing';
import { Hono } from 'hono';
import { getCookie } from 'hono/cookie';
import { describe, expect, onTestFinished, test, vi } from 'vitest';

const mapValues = (lists, change) =>
  Object.fromEntries(Object.entries(lists).map(([name, list]) => [name, change(list)]));
const last = (list) => list.at(-1);
const encodedQuery = (query) => mapValues(query, (list) => list.map(encodeURIComponent));

function version2(stage, { method, path, query, headers: { cookie, ...headers }, ...rest }) {
  const pairs = Object.entries(encodedQuery(query)).flatMap(([name, list]) => list.map((it) => `${name}=${it}`));
  return {
    version: '2.0',
    rawPath: stage === '$default' ? path : `/${stage}${path}`,
    rawQueryString: pairs.join('&'),
    headers: mapValues(headers, (list) => list.join(',')),
    cookies: cookie,
    requestContext: { stage, domainName: 'api.test', http: { method } },
    ...rest,
  };
}

/** One request as each kind of sender writes it. `query` and `headers` have a list for each name. */
const SENDERS = {
  'a REST API': ({ method, query, headers, ...rest }) => ({
    httpMethod: method,
    queryStringParameters: mapValues(query, last),
    multiValueQueryStringParameters: query,
    headers: mapValues(headers, last),
    multiValueHeaders: headers,
    requestContext: { stage: 'prod', domainName: 'api.test' },
    ...rest,
  }),
  'an HTTP API': (request) => version2('prod', request),
  'a function URL': (request) => version2('$default', request),
  'a load balancer with multi-value headers': ({ method, query, headers, ...rest }) => ({
    httpMethod: method,
    multiValueQueryStringParameters: encodedQuery(query),
    multiValueHeaders: { host: ['api.test'], ...headers },
    requestContext: { elb: {} },
    ...rest,
  }),
  'a load balancer': ({ method, query, headers, ...rest }) => ({
    httpMethod: method,
    queryStringParameters: mapValues(encodedQuery(query), last),
    headers: { host: 'api.test', ...mapValues(headers, (list) => list.join('; ')) },
    requestContext: { elb: {} },
    ...rest,
  }),
};

function replyOf(event, route, properties = {}) {
  return contextRunner()
    .withImports(httpAutoConfiguration)
    .withProperties(properties)
    .withBean(Route, route)
    .run((context) => invoke(httpHandler(context), event));
}
const bytesOf = ({ body, isBase64Encoded }) => Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8');

describe.each(Object.keys(SENDERS))('from %s', (sender) => {
  const send = (request, answer) =>
    replyOf(SENDERS[sender]({ method: 'POST', path: '/a/b%20c', query: {}, headers: {}, ...request }), (app) =>
      app.all('/a/:name', answer),
    );
  const seen = async (request, read) => JSON.parse((await send(request, async (c) => c.json(await read(c)))).body);

  test('the route has the URL, and the event and its contexts', async () => {
    expect(await seen({}, (c) => [c.req.url, c.req.param('name'), Object.keys(c.env)])).toEqual([
      'https://api.test/a/b%20c',
      'b c',
      ['event', 'requestContext', 'lambdaContext'],
    ]);
  });

  test('a query keeps its repeats and its punctuation', async () => {
    const query = { tag: ['a,b', 'c d+&=#%'], city: ['Łódź'], empty: [''] };
    const expected = sender === 'a load balancer' ? mapValues(query, (list) => [last(list)]) : query;
    expect(await seen({ query }, (c) => c.req.queries())).toEqual(expected);
  });

  test('cookies and headers may hold any text', async () => {
    const headers = { cookie: ['a=1%202', 'city=Łódź'], 'x-name': ['100% Zoë; q=1'] };
    expect(await seen({ headers }, (c) => [getCookie(c), decodeURIComponent(c.req.header('x-name'))])).toEqual([
      { a: '1 2', city: 'Łódź' },
      '100% Zoë; q=1',
    ]);
  });

  test.each([
    { situation: 'UTF-8 with a mark', bytes: Buffer.from('\uFEFFcafé'), headers: { 'content-type': 'text/csv' } },
    {
      situation: 'Windows-1252',
      bytes: Buffer.from('café', 'latin1'),
      headers: { 'content-type': 'text/csv; charset=windows-1252' },
    },
    {
      situation: 'UTF-16',
      bytes: Buffer.from('café', 'utf16le'),
      headers: { 'content-type': 'text/plain; charset=utf-16' },
    },
    { situation: 'no type', bytes: Buffer.from([0xff, 0, 0x80]), headers: {} },
    {
      situation: 'gzip',
      bytes: gzipSync('{}'),
      headers: { 'content-type': 'application/json', 'content-encoding': 'gzip' },
    },
  ])('a body in $situation goes both ways whole', async ({ bytes, headers }) => {
    const echo = async (c) => new Response(await c.req.arrayBuffer(), { headers });
    expect(bytesOf(await send({ body: bytes.toString('base64'), isBase64Encoded: true }, echo))).toEqual(bytes);
  });

  test('a reply sets each of its cookies', async () => {
    const cookies = ['a=1; Expires=Thu, 01 Jan 2037 00:00:00 GMT', 'b=2', 'c=3'];
    const reply = await send({}, () => new Response('', { headers: cookies.map((it) => ['set-cookie', it]) }));
    const inHeaders = Object.entries({ ...reply.headers, ...reply.multiValueHeaders }).filter(([name]) =>
      /^set-cookie$/i.test(name),
    );
    expect(reply.cookies ?? inHeaders.flatMap(([, value]) => value)).toEqual(cookies);
  });
});

describe('a named stage', () => {
  const event = (path) => SENDERS['an HTTP API']({ method: 'GET', path, query: {}, headers: {} });

  test.each([
    { situation: 'is taken off', path: '/orders', properties: {} },
    { situation: 'stays for a route that has it', path: '/prod/orders', properties: {} },
    { situation: 'stays for a route that takes it', path: '/:stage/orders', properties: {} },
    { situation: 'stays for a route with any parameter in its place', path: '/:env/orders', properties: {} },
    { situation: 'stays for a route with a wildcard in its place', path: '/*/orders', properties: {} },
    { situation: 'is no value for a route of one parameter', path: '/:id', properties: {} },
    { situation: 'stays under a base path', path: '/orders', properties: { 'http.base-path': '/prod' } },
  ])('$situation', async ({ path, properties }) => {
    expect((await replyOf(event('/orders'), (app) => app.get(path, (c) => c.text('found')), properties)).body).toBe(
      'found',
    );
  });

  test('stays for a guard that has a parameter in its place', async () => {
    const routes = (app) => app.use('/:env/admin/*', (c) => c.text('no', 401)).get('*', (c) => c.text('found'));
    expect((await replyOf(event('/admin/users'), routes)).statusCode).toBe(401);
  });

  test('is taken off for a route that names the rest, though parameters would take it all', async () => {
    const routes = (app) => app.get('/:user/:repo', (c) => c.text('repo')).get('/health', (c) => c.text('up'));
    expect((await replyOf(event('/health'), routes)).body).toBe('up');
  });

  test("is not in a REST API's path", async () => {
    const rest = SENDERS['a REST API']({ method: 'GET', path: '/prod/orders', query: {}, headers: {} });
    expect((await replyOf(rest, (app) => app.get('/orders', (c) => c.text('found')))).statusCode).toBe(404);
  });
});

test('a path that arrives decoded stays a path', async () => {
  const event = SENDERS['a function URL']({ method: 'GET', path: '/a?admin=1#100% \\é', query: {}, headers: {} });
  const reply = await replyOf(event, (app) => app.get('/:name', (c) => c.json([c.req.param('name'), c.req.query()])));
  expect(JSON.parse(reply.body)).toEqual(['a?admin=1#100% \\é', {}]);
});

test('a host that is none is a 400', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  const event = SENDERS['a load balancer']({
    method: 'GET',
    path: '/',
    query: {},
    headers: { host: ['a.test/admin?'] },
  });
  expect((await replyOf(event, () => {})).statusCode).toBe(400);
  logged.mockRestore();
});

const GET = { method: 'GET', path: '/', query: {}, headers: {} };
const restApi = (path) => ({ ...SENDERS['a REST API']({ ...GET, path }), resource: '/{proxy+}' });
const httpApi = (path, stage = '$default') => ({ ...version2(stage, { ...GET, path }), routeKey: 'ANY /{proxy+}' });

function errorLog() {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  return () => logged.mock.calls.join('\n');
}

test.each([
  { situation: 'plain dots', event: restApi('/public/../admin'), reply: 'Invalid request' },
  { situation: 'encoded dots', event: restApi('/public/.%2E/admin'), reply: 'Invalid request' },
  { situation: 'dots that an HTTP API has decoded', event: httpApi('/public/../admin'), reply: 'Invalid request' },
  { situation: 'dots that were encoded twice', event: httpApi('/public/%2e%2e/admin'), reply: 'public' },
  { situation: 'a letter that was encoded twice', event: httpApi('/%61dmin'), reply: '404 Not Found' },
  { situation: 'a backslash', event: restApi('/public/..\\admin'), reply: 'public' },
])('a path with $situation reaches no other route than the gateway has matched', async ({ event, reply }) => {
  errorLog();
  const routes = (app) => app.get('/public/*', (c) => c.text('public')).get('/admin', (c) => c.text('admin'));
  expect((await replyOf(event, routes)).body).toBe(reply);
});

describe('with a base path', () => {
  const properties = { 'http.base-path': '/shop' };
  const routes = (app) => app.get('/', (c) => c.text(c.req.path)).get('/orders', (c) => c.text(c.req.path));

  test.each([
    { where: "at a REST API's own address", event: restApi('/orders') },
    { where: "under a REST API's custom domain", event: restApi('/shop/orders') },
    { where: "at an HTTP API's named stage", event: httpApi('/orders', 'prod') },
    { where: 'at that stage, with the base', event: httpApi('/shop/orders', 'prod') },
    { where: "under an HTTP API's custom domain", event: httpApi('/orders') },
  ])('a route answers $where', async ({ event }) => {
    expect((await replyOf(event, routes, properties)).body).toBe('/shop/orders');
  });

  test("the API's root is the base itself", async () => {
    expect((await replyOf(restApi('/'), routes, properties)).body).toBe('/shop');
  });

  test("a load balancer's path has to have it", async () => {
    const event = SENDERS['a load balancer']({ ...GET, path: '/orders' });
    expect((await replyOf(event, routes, properties)).statusCode).toBe(404);
  });

  test('an own app that does not use it gets its paths as they are', async () => {
    const runner = contextRunner().withImports(httpAutoConfiguration).withProperties(properties);
    const reply = await runner
      .withBean(HttpApp, routes(new Hono()))
      .run((it) => invoke(httpHandler(it), restApi('/orders')));
    expect(reply.body).toBe('/orders');
  });
});

test.each([
  { what: 'an authorizer', event: { ...restApi('/'), type: 'REQUEST', methodArn: 'arn' } },
  { what: 'an authorizer', event: { ...httpApi('/'), type: 'REQUEST', routeArn: 'arn' } },
  { what: 'a WebSocket', event: { headers: {}, requestContext: { eventType: 'CONNECT', connectionId: 'c' } } },
  { what: 'no method and no path', event: { requestContext: { requestId: 'a', condition: 'RetriesExhausted' } } },
])('an event with $what runs no route', async ({ what, event }) => {
  const route = vi.fn();
  await expect(replyOf(event, (app) => app.all('*', route))).rejects.toThrow(new RegExp(`no HTTP event.*${what}`));
  expect(route).not.toHaveBeenCalled();
});

test.each([
  { sender: 'a load balancer', url: 'http://api.test/' },
  { sender: 'a REST API', url: 'https://api.test/' },
])('from $sender, a header that says http gives $url', async ({ sender, url }) => {
  const event = SENDERS[sender]({ ...GET, headers: { 'x-forwarded-proto': ['http'] } });
  expect((await replyOf(event, (app) => app.get('/', (c) => c.text(c.req.url)))).body).toBe(url);
});

test('empty multi-value maps, as middleware adds them, hide nothing and do not change the kind of reply', async () => {
  const event = SENDERS['a load balancer']({ ...GET, query: { state: ['open'] } });
  const normalized = { ...event, multiValueQueryStringParameters: {}, multiValueHeaders: {} };
  const reply = await replyOf(normalized, (app) => app.get('/', (c) => c.json(c.req.query())));
  expect(reply).toMatchObject({ body: '{"state":"open"}', headers: { 'content-type': 'application/json' } });
});

test.each([
  { method: 'GET', length: '3' },
  { method: 'HEAD', length: '99' },
])(
  "a reply to $method has the length $length, and nothing of another connection's framing",
  async ({ method, length }) => {
    const headers = {
      'content-length': '99',
      'transfer-encoding': 'chunked',
      connection: 'close',
      'content-type': 'a/b',
    };
    const reply = await replyOf(version2('$default', { ...GET, method }), (app) =>
      app.get('/', () => new Response('tea', { headers })),
    );
    expect(reply.headers).toEqual({ 'content-length': length, 'content-type': 'a/b' });
  },
);

test('a request tells of the body that it has, and not of how that was sent', async () => {
  const event = version2('$default', {
    ...GET,
    method: 'POST',
    headers: { 'transfer-encoding': ['chunked'] },
    body: 'tea',
  });
  expect((await replyOf(event, (app) => app.post('/', (c) => c.json(c.req.header())))).body).toBe(
    '{"content-length":"3"}',
  );
});

test.each([
  { type: 'application/json', body: { n: 1 }, text: '{"n":1}' },
  { type: 'application/json', body: 0, text: '0' },
  { type: 'application/json', body: { n: 1 }, rawBody: btoa('{ "n": 1 }'), text: '{ "n": 1 }' },
  { type: 'application/x-www-form-urlencoded', body: { a: ['1', '2'], b: '&' }, text: 'a=1&a=2&b=%26' },
  { type: 'multipart/form-data', body: { file: { content: [] } }, text: 'Invalid request' },
])('a body of $type that middleware has parsed comes to $text', async ({ type, text, ...rest }) => {
  const log = errorLog();
  const event = version2('$default', {
    ...GET,
    method: 'POST',
    headers: { 'content-type': [type] },
    isBase64Encoded: true,
    ...rest,
  });
  expect((await replyOf(event, (app) => app.post('/', async (c) => c.text(await c.req.text())))).body).toBe(text);
  expect(log().includes('its body has been parsed')).toBe(text === 'Invalid request');
});
