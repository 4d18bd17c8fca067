import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { httpHandler } from 'beanboot/starters/http';
import { invoke } from 'beanboot/testing';
import { load } from 'js-yaml';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { beanboot } from '@test/project';
import { dynamoServer, postgresServer } from '@test/servers';
import { createOrdersContext } from './context.js';
import { Store } from './stores/stores.js';

const root = join(import.meta.dirname, '..');

const outdir = mkdtempSync(join(tmpdir(), 'beanboot-test-'));
let building;
/** One bundle serves every store, since variables choose among them. */
const built = () =>
  (building ??= beanboot(['build', 'src/handlers.ts', '-o', outdir], { cwd: root }).then(() => outdir));
afterAll(() => rmSync(outdir, { recursive: true }));
const eventOf = (name) => JSON.parse(readFileSync(join(root, `events/${name}.json`), 'utf8'));

const QUIET = { LOGGING_LEVEL: 'silent', POWERTOOLS_METRICS_DISABLED: 'true' };

const STORES = {
  MemoryStore: [async () => ({ stop() {} }), () => ({})],
  DynamoStore: [dynamoServer, (url) => ({ ORDERS_TABLE: 'orders', AWS_ENDPOINT: url })],
  PostgresStore: [postgresServer, (url) => ({ DATABASE_URL: url, POSTGRES_MAX_CONNECTIONS: '1' })],
};

describe.each(Object.keys(STORES))('on %s', (name) => {
  let server, env, context, handler;
  beforeAll(async () => {
    server = await STORES[name][0]();
    env = { ...STORES[name][1](server.url), ...QUIET };
    context = createOrdersContext({ root, env });
    handler = httpHandler(context);
    await handler.ready;
  });
  afterAll(async () => {
    await context.close();
    await server.stop();
  });

  const parsed = ({ statusCode, body }) => ({ status: statusCode, body: JSON.parse(body) });
  const post = async (body) =>
    parsed(
      await invoke(handler, { ...eventOf('place'), body: typeof body === 'string' ? body : JSON.stringify(body) }),
    );
  const get = async (rawPath) => parsed(await invoke(handler, { ...eventOf('fetch'), rawPath }));

  test('the settings alone choose the store', () => {
    expect(context.get(Store).constructor.name).toBe(name);
  });

  test('an order is placed and fetched', async () => {
    const { status, body: order } = await post({ sku: 'tea', quantity: 2 });
    expect(status).toBe(201);
    expect(order).toMatchObject({ sku: 'tea', quantity: 2, currency: 'EUR' });
    expect(await get(`/orders/${order.id}`)).toEqual({ status: 200, body: order });
  });

  test('placing an order again changes nothing, and another under its id is refused', async () => {
    const first = await post({ id: 'twice', sku: 'tea', quantity: 1 });
    expect(await post({ id: 'twice', sku: 'tea', quantity: 1 })).toEqual(first);
    expect((await post({ id: 'twice', sku: 'tea', quantity: 2 })).status).toBe(409);
  });

  test.each([
    '',
    '{',
    'null',
    '[]',
    { sku: 'tea' },
    { sku: 'tea', quantity: 1.5 },
    { sku: 'tea', quantity: 101 },
    { sku: "'; drop", quantity: 1 },
  ])('the body %j is a 400', async (body) =>
    expect(await post(body)).toEqual({ status: 400, body: { error: expect.any(String) } }),
  );

  test.each(['/orders/unknown', "/orders/a'%00b", '/elsewhere'])('%s is a 404', async (path) =>
    expect((await get(path)).status).toBe(404),
  );

  test('the bundle serves it too, away from node_modules', async () => {
    const cwd = await built();
    const { stdout, stderr } = await beanboot(
      ['invoke', 'handlers.http', ...['place', 'fetch'].map((it) => join(root, `events/${it}.json`))],
      { cwd, env },
    );
    expect(stdout, stderr).toMatch(/"statusCode": 201[^]*"statusCode": 200/);
    if (name !== 'MemoryStore') expect((await get('/orders/order-1')).status).toBe(200);
  });
});

const order = JSON.stringify({ sku: 'tea', quantity: 1 });
const v1 = { httpMethod: 'POST', path: '/orders', body: Buffer.from(order).toString('base64'), isBase64Encoded: true };
const elb = { elb: { targetGroupArn: 'arn' } };
const failed = (itemIdentifier) => ({ batchItemFailures: [{ itemIdentifier }] });
const kinesis = (sequenceNumber, text) => ({ kinesis: { sequenceNumber, data: Buffer.from(text).toString('base64') } });

test('each source gets the kind of reply that it expects', async () => {
  const created = { statusCode: 201, isBase64Encoded: false, body: expect.any(String) };
  const single = { ...created, headers: expect.objectContaining({ 'content-type': 'application/json' }) };
  const multiple = { ...created, multiValueHeaders: expect.objectContaining({ 'content-type': ['application/json'] }) };
  const calls = [
    [
      'http',
      {
        ...v1,
        resource: '/{proxy+}',
        headers: null,
        multiValueHeaders: null,
        queryStringParameters: null,
        requestContext: { domainName: 'a.test' },
      },
      single,
    ],
    ['http', { ...v1, headers: { host: 'a.test' }, requestContext: elb }, single],
    ['http', { ...v1, multiValueHeaders: { host: ['a.test'] }, requestContext: elb }, multiple],
    ['queue', eventOf('queue'), failed('message-2')],
    ['stream', { Records: [kinesis('1', order), kinesis('2', 'no order')] }, failed('2')],
    [
      'audit',
      { Records: [{ eventName: 'INSERT', dynamodb: { SequenceNumber: '1', Keys: {} } }] },
      { batchItemFailures: [] },
    ],
  ];
  const cwd = await built();
  for (const [name, event, reply] of calls) {
    const { stdout } = await beanboot(['invoke', `handlers.${name}`, '-'], {
      cwd,
      input: JSON.stringify(event),
      env: QUIET,
    });
    expect(JSON.parse(stdout)).toEqual(reply);
  }
});

test('a function counts its cold start and its orders, and the audit function needs no store', async () => {
  const cwd = await built();
  const placed = await beanboot(['invoke', 'handlers.queue', join(root, 'events/queue.json')], { cwd });
  expect(placed.stdout).toMatch(/"ColdStart":1[^]*"OrdersPlaced":1/);

  const env = { ...QUIET, ORDERS_MAX_QUANTITY: 'lots' };
  const call = (name) => beanboot(['invoke', `handlers.${name}`, '-'], { cwd, env, input: '{"Records":[]}' });
  expect(await call('audit')).toMatchObject({ code: 0 });
  expect(await call('queue')).toMatchObject({ code: 1, stderr: expect.stringContaining('ORDERS_MAX_QUANTITY') });
});

test('the template names each handler, and enables partial replies wherever they are sent', () => {
  const { Resources } = load(readFileSync(join(root, 'template.yaml'), 'utf8'));
  const functions = Object.values(Resources)
    .filter(({ Type }) => Type === 'AWS::Serverless::Function')
    .map(({ Properties }) => Properties);
  const exported = Array.from(
    readFileSync(join(root, 'src/handlers.ts'), 'utf8').matchAll(/^export const (\w+)/gm),
    ([, name]) => `handlers.${name}`,
  );
  expect(functions.map(({ Handler }) => Handler)).toEqual(exported);
  const sources = functions
    .flatMap(({ Events = {} }) => Object.values(Events))
    .filter(({ Type }) => Type !== 'HttpApi');
  expect(sources.map(({ Properties }) => Properties.FunctionResponseTypes)).toEqual(
    Array(3).fill(['ReportBatchItemFailures']),
  );
});

test("the template's timeouts fit each other, and a stream gives up no batch whole", () => {
  const { Globals, Resources } = load(readFileSync(join(root, 'template.yaml'), 'utf8'));
  const { Timeout, Environment } = Globals.Function;
  const { AWS_REQUEST_TIMEOUT, AWS_MAX_ATTEMPTS } = Environment.Variables;
  expect(parseInt(AWS_REQUEST_TIMEOUT) * AWS_MAX_ATTEMPTS).toBeLessThan(Timeout);
  expect(Resources.Queue.Properties.VisibilityTimeout).toBeGreaterThanOrEqual(6 * Timeout);

  for (const { Properties } of [
    Resources.StreamFunction.Properties.Events.Records,
    Resources.AuditFunction.Properties.Events.Changes,
  ]) {
    expect(Properties).toMatchObject({
      BisectBatchOnFunctionError: true,
      DestinationConfig: { OnFailure: { Type: 'S3' } },
    });
  }
});
