// Sends generated requests through each kind of event, written as AWS writes it.
import { createContext } from 'beanboot';
import { httpAutoConfiguration, httpHandler, Route } from 'beanboot/starters/http';
import { invoke } from 'beanboot/testing';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';

const mapValues = (pairs, change) => Object.fromEntries(pairs.map(([name, list]) => [name, change(list)]));
const last = (list) => list.at(-1);
const encodedPath = (segments) => `/${segments.map(encodeURIComponent).join('/')}`;
const encodedQuery = (query) => query.map(([name, list]) => [encodeURIComponent(name), list.map(encodeURIComponent)]);
const rawQuery = (query) =>
  encodedQuery(query)
    .flatMap(([name, list]) => list.map((it) => `${name}=${it}`))
    .join('&');
const bodyOf = (bytes) => ({ body: Buffer.from(bytes).toString('base64'), isBase64Encoded: true });

const version1 = ({ method, query, headers, body }) => ({
  httpMethod: method,
  resource: '/{proxy+}',
  queryStringParameters: query.length ? mapValues(query, last) : null,
  multiValueQueryStringParameters: query.length ? Object.fromEntries(query) : null,
  headers: mapValues(headers, last),
  multiValueHeaders: Object.fromEntries(headers),
  requestContext: { apiId: 'a1', stage: 'prod', domainName: 'a1.execute-api.example' },
  ...bodyOf(body),
});
const version2 = ({ method, query, headers, body }, stage, domainName) => ({
  version: '2.0',
  routeKey: '$default',
  rawQueryString: rawQuery(query),
  headers: mapValues(headers, (list) => list.join(', ')),
  requestContext: { apiId: 'a1', stage, domainName, http: { method } },
  ...bodyOf(body),
});
const balanced = ({ method, segments, body }) => ({
  httpMethod: method,
  path: encodedPath(segments),
  requestContext: { elb: {} },
  ...bodyOf(body),
});

/** An HTTP API decodes the path, and the others leave it as it came. */
const SENDERS = {
  'a REST API': (it) => ({ ...version1(it), path: encodedPath(it.segments) }),
  'an HTTP API with format 1.0': (it) => ({ ...version1(it), version: '1.0', path: `/prod/${it.segments.join('/')}` }),
  'an HTTP API': (it) => ({
    ...version2(it, 'prod', 'a1.execute-api.example'),
    rawPath: `/prod/${it.segments.join('/')}`,
  }),
  'an HTTP API under a custom domain': (it) => ({
    ...version2(it, '$default', 'shop.example'),
    rawPath: `/${it.segments.join('/')}`,
  }),
  'a function URL': (it) => ({
    ...version2(it, '$default', 'a1.lambda-url.example'),
    rawPath: encodedPath(it.segments),
  }),
  'a load balancer with multi-value headers': (it) => ({
    ...balanced(it),
    multiValueQueryStringParameters: Object.fromEntries(encodedQuery(it.query)),
    multiValueHeaders: Object.fromEntries(it.headers),
  }),
  'a load balancer': (it) => ({
    ...balanced(it),
    queryStringParameters: mapValues(encodedQuery(it.query), last),
    headers: mapValues(it.headers, last),
  }),
  'VPC Lattice': ({ method, segments, query, headers, body }) => ({
    version: '2.0',
    method,
    path: encodedPath(segments) + (query.length ? `?${rawQuery(query)}` : ''),
    headers: Object.fromEntries(headers),
    requestContext: { serviceArn: 'arn' },
    ...bodyOf(body),
  }),
};

const textOf = (pieces, minLength) =>
  fc.array(fc.constantFrom(...pieces), { minLength, maxLength: 4 }).map((it) => it.join(''));
const PIECES = [...'aB7.%?#&=+; \\\t"é😀', '..', '%2e', '%2F', '%25', '%zz', 'prod'];
const named = (name, value) =>
  fc.uniqueArray(fc.tuple(name, fc.array(value, { minLength: 1, maxLength: 2 })), {
    selector: ([it]) => it,
    maxLength: 3,
  });
const requests = fc.record({
  method: fc.constantFrom('GET', 'POST', 'PUT', 'DELETE'),
  segments: fc.array(textOf(PIECES, 1), { minLength: 1, maxLength: 3 }),
  query: named(textOf(PIECES, 1), textOf([...PIECES, '/'], 0)),
  headers: named(fc.constantFrom('x-a', 'x-b', 'accept'), textOf([...'aB7%;="é😀', '%41'], 1)),
  body: fc.uint8Array({ maxLength: 20 }),
});

/** What the route is to see, with the differences that the manual states. */
function expected(sender, { method, segments, query, headers, body }) {
  if (segments.some((it) => it === '.' || it === '..')) return 400;
  const kept = (list) => (sender === 'a load balancer' ? [last(list)] : list);
  const inAscii = (text) => (/[^\0-\x7f]/.test(text) ? text.replace(/[^\0-\x7f]+|%/g, encodeURIComponent) : text);
  const isJoined = /^(an HTTP API( under.*)?|a function URL)$/.test(sender);
  return {
    method,
    segments,
    query: mapValues(query, kept),
    headers: mapValues(headers, (list) => (isJoined ? inAscii(list.join(', ')) : kept(list).map(inAscii).join(', '))),
    body: method === 'GET' ? [] : [...body],
  };
}

async function seenBy({ req }) {
  const { pathname, searchParams } = new URL(req.url);
  return {
    method: req.method,
    segments: pathname.split('/').slice(1).map(decodeURIComponent),
    query: Object.fromEntries(Array.from(searchParams.keys(), (name) => [name, searchParams.getAll(name)])),
    headers: Object.fromEntries([...req.raw.headers].filter(([name]) => name !== 'content-length')),
    body: [...new Uint8Array(await req.arrayBuffer())],
  };
}

test.each(Object.keys(SENDERS))(
  'from %s, a route sees the path, query, headers and body that were sent',
  async (sender) => {
    const quiet = vi.spyOn(console, 'error').mockImplementation(() => {});
    const context = createContext({ env: {} }).import(httpAutoConfiguration);
    onTestFinished(() => (quiet.mockRestore(), context.close()));
    context.bean(Route).value((app) => app.all('*', async (c) => c.json(await seenBy(c))));
    const handler = httpHandler(context);

    await fc.assert(
      fc.asyncProperty(requests, async (request) => {
        const { statusCode, body } = await invoke(handler, SENDERS[sender](request));
        expect(statusCode === 200 ? JSON.parse(body) : statusCode).toEqual(expected(sender, request));
      }),
      { seed: 22, numRuns: 200 },
    );
  },
);
