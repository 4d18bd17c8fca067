import { gzipSync } from 'node:zlib';
import { httpAutoConfiguration, httpHandler, Route } from 'beanboot/starters/http';
import { contextRunner, invoke } from 'beanboot/testing';
import { getCookie } from 'hono/cookie';
import { describe, expect, test, vi } from 'vitest';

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
