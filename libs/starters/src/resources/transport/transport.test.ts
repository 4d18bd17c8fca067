import { setTimeout as sleep } from 'node:timers/promises';
import { createContext } from 'beanboot';
import { lambdaHandler, sqsHandler } from 'beanboot/lambda';
import { table, topic, transactWrite } from 'beanboot/resources';
import { invoke } from 'beanboot/testing';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { open, range, TRANSPORTS } from '@test/resources/open';
import { refusal, reset, scriptedAws, stall } from '@test/resources/scripted-aws';

const Orders = table('orders', { key: ['id'] });
const key = { id: 'a' };

// No wait between attempts, unless a test says so.
beforeEach(() => void vi.spyOn(Math, 'random').mockReturnValue(0));
afterEach(() => (vi.restoreAllMocks(), vi.unstubAllEnvs(), vi.unstubAllGlobals(), vi.useRealTimers()));

async function ordersOn(answer, properties) {
  const server = await scriptedAws(answer);
  const [orders] = await open([Orders], { ...server.properties, ...properties });
  return { ...server, orders };
}

describe.each(TRANSPORTS)('the %s transport', (transport) => {
  const on = (answer, properties) => ordersOn(answer, { 'aws.transport': transport, ...properties });

  test.each([
    ['throttling', refusal('ProvisionedThroughputExceededException')],
    ["a server's error", refusal('InternalServerError', 500)],
    ['a reset', reset],
    [
      'a reply that is cut off',
      (response) => response.writeHead(200, { 'content-length': 99 }).write('{', () => response.destroy()),
    ],
    ['a stall', stall],
  ])('tries again after %s', async (_, fault) => {
    const { orders, calls } = await on([fault, { Item: { id: { S: 'a' } } }], { 'aws.request-timeout': '500ms' });
    expect([await orders.get(key), calls.length]).toEqual([key, 2]);
  });

  test("does not repeat what AWS has refused, and has AWS's name and request id", async () => {
    const { orders, calls } = await on([refusal('AccessDeniedException')]);
    await expect(orders.get(key)).rejects.toMatchObject({
      name: 'AccessDeniedException',
      message: 'No.',
      requestId: 'request-1',
      $metadata: { httpStatusCode: 400 },
    });
    expect(calls).toHaveLength(1);
  });

  test('gives up after aws.max-attempts', async () => {
    const { orders, calls } = await on(() => refusal('ThrottlingException'), { 'aws.max-attempts': 2 });
    await expect(orders.get(key)).rejects.toMatchObject({ name: 'ThrottlingException', $metadata: { attempts: 2 } });
    expect(calls).toHaveLength(2);
  });

  test("signs by AWS's clock once that turns out to differ", async () => {
    const date = new Date(Date.now() + 3_600_000);
    const { orders, calls } = await on([
      refusal('InvalidSignatureException', 400, { headers: { date: date.toUTCString() } }),
    ]);
    await orders.get(key);
    const stamp = calls[1].headers['x-amz-date'].replace(/(....)(..)(..)T(..)(..)/, '$1-$2-$3T$4:$5:');
    expect(Math.abs(Date.parse(stamp) - date)).toBeLessThan(60_000);
  });

  test("keeps a transaction's token across attempts, and gives each transaction its own", async () => {
    const { orders, calls } = await on([reset]);
    for (const id of ['a', 'b']) await transactWrite(orders.staged.put({ id }));
    const [first, retried, second] = calls.map(({ input }) => input.ClientRequestToken);
    expect(retried).toBe(first);
    expect(second).not.toBe(first);
  });

  test.each([
    ['succeeds if its lost attempt has stored the item', reset, 'a', undefined],
    ['fails if another item is there', reset, 'b', 'CONDITION_FAILED'],
    ['fails if the same item was there before', refusal('ThrottlingException'), 'a', 'CONDITION_FAILED'],
  ])('a conditional put that is repeated %s', async (_, fault, owner, code) => {
    const { orders } = await on([
      fault,
      refusal('ConditionalCheckFailedException', 400, { Item: { id: { S: 'lock' }, owner: { S: owner } } }),
    ]);
    const error = await orders.put({ id: 'lock', owner: 'a' }, { ifAbsent: true }).then(
      () => {},
      (it) => it,
    );
    expect([error?.code, error?.cause.Item]).toEqual([code, undefined]);
  });

  test.each([
    ['waits for a reply', stall],
    ['waits to try again', refusal('ThrottlingException', 400, { headers: { 'x-amz-retry-after': '5000' } })],
  ])('a call that %s gives up with its invocation', async (_, fault) => {
    const { properties, calls } = await scriptedAws(() => fault);
    const context = createContext({ properties: { ...properties, 'aws.transport': transport } });
    onTestFinished(() => context.close());
    const handler = lambdaHandler(context, [Orders], (_event, orders) => orders.get(key));
    await handler.ready;
    const deadline = Date.now() + 500;
    await expect(handler({}, { getRemainingTimeInMillis: () => deadline - Date.now() })).rejects.toMatchObject({
      code: 'TIMEOUT',
    });
    expect(calls).toHaveLength(1);
  });

  test("a record's call is cut off when its batch replies without it", async () => {
    const { properties, calls } = await scriptedAws(({ input }) => (input.Item.id.S === 'slow' ? stall : {}));
    const context = createContext({ properties: { ...properties, 'aws.transport': transport } });
    onTestFinished(() => context.close());
    const handler = sqsHandler(context, [Orders], ({ body }, orders) => orders.put({ id: body }), {
      reportBatchItemFailures: true,
      onError() {},
    });
    await handler.ready;
    const reply = await invoke(
      handler,
      { Records: ['slow', 'quick'].map((body) => ({ messageId: body, body })) },
      { timeout: 1200 },
    );
    expect(reply.batchItemFailures).toEqual([{ itemIdentifier: 'slow' }]);
    await vi.waitFor(() => expect(calls.find(({ body }) => body.includes('slow')).socket.destroyed).toBe(true));
  });

  test('sends the trace header of the moment', async () => {
    vi.stubEnv('AWS_LAMBDA_FUNCTION_NAME', 'orders');
    const { orders, calls } = await on([]);
    for (const id of ['Root=1', 'Root=2']) await (vi.stubEnv('_X_AMZN_TRACE_ID', id), orders.get(key));
    expect(calls.map(({ headers }) => headers['x-amzn-trace-id'])).toEqual(['Root=1', 'Root=2']);
  });

  test.each([
    ['aws.region', { 'aws.region': 'eu-west-1' }, 'eu-west-1'],
    [
      "the table's ARN",
      { 'aws.region': 'eu-west-1', 'orders.table': 'arn:aws:dynamodb:ap-south-1:123456789012:table/orders' },
      'ap-south-1',
    ],
    ['aws.dynamodb.region', { 'aws.region': 'eu-west-1', 'aws.dynamodb.region': 'us-west-2' }, 'us-west-2'],
  ])('takes the region from %s', async (_, properties, region) => {
    const { orders, calls } = await on([], properties);
    await orders.get(key);
    expect(calls[0].headers.authorization).toMatch(new RegExp(`Credential=dummy/\\d+/${region}/dynamodb/`));
  });

  test("names SNS's errors as the SDK does", async () => {
    const xml =
      '<ErrorResponse><Error><Code>AuthorizationError</Code><Message>a &lt; b &#38; c</Message></Error></ErrorResponse>';
    const { properties } = await scriptedAws([
      (response) => response.writeHead(403, { 'x-amzn-requestid': 'r' }).end(xml),
    ]);
    const [placed] = await open([topic('placed')], { ...properties, 'aws.transport': transport });
    await expect(placed.publish({})).rejects.toMatchObject({
      name: 'AuthorizationErrorException',
      message: 'a < b & c',
      requestId: 'r',
    });
  });

  test('a call gives up in time for its caller to make another', async () => {
    const { properties, calls } = await scriptedAws([refusal('ThrottlingException'), stall]);
    const context = createContext({
      properties: { ...properties, 'aws.transport': transport, 'beanboot.lambda.deadline-margin': '30s' },
    });
    onTestFinished(() => context.close());
    const handler = lambdaHandler(context, [Orders], (_event, orders) =>
      orders.put(key).catch(async (error) => (await orders.delete(key), error)),
    );
    await handler.ready;
    expect(await invoke(handler, {}, { timeout: 30_700 })).toMatchObject({
      code: 'TIMEOUT',
      mayBeDone: true,
      cause: { name: 'ThrottlingException' },
    });
    expect(calls.at(-1).operation).toBe('DeleteItem');
  });

  test('closing the context lets a call finish, and sends it once', async () => {
    let answer;
    const { properties, calls } = await scriptedAws([(response) => (answer = () => response.end('{}'))]);
    const context = createContext({ properties: { ...properties, 'aws.transport': transport } });
    const writing = (await context.resolve(Orders)).put(key);
    await vi.waitFor(() => expect(answer).toBeDefined());
    await context.close();
    answer();
    await writing;
    await vi.waitFor(() => expect(calls.map(({ socket }) => socket.destroyed)).toEqual([true]));
  });

  test('a write that a slow reset has cut off is not repeated past aws.max-attempts, and may be done', async () => {
    const { orders, calls } = await on([{}, (response) => setTimeout(reset, 300, response)], { 'aws.max-attempts': 1 });
    await orders.get(key);
    await expect(orders.put(key)).rejects.toMatchObject({ mayBeDone: true });
    expect(calls).toHaveLength(2);
  });

  test('closes its connections with the context', async () => {
    const { properties, calls } = await scriptedAws();
    const context = createContext({ properties: { ...properties, 'aws.transport': transport } });
    await context.refresh();
    const orders = await context.resolve(Orders);
    await orders.get(key);
    await orders.get(key);
    expect(calls[1].socket).toBe(calls[0].socket);
    await context.close();
    await vi.waitFor(() => expect(calls[0].socket.destroyed).toBe(true));
  });
});

describe('the light transport', () => {
  test('tries DynamoDB four times, and waits longer each time, the longest when throttled', async () => {
    Math.random.mockReturnValue(0.01);
    const timers = vi.spyOn(globalThis, 'setTimeout');
    const failure = refusal('InternalServerError', 500);
    const { orders, calls } = await ordersOn([failure, failure, refusal('ThrottlingException'), failure]);
    await expect(orders.get(key)).rejects.toMatchObject({ name: 'InternalServerError' });
    expect([calls.length, timers.mock.calls.map(([, ms]) => ms).filter((ms) => ms < 100)]).toEqual([
      4,
      [0.25, 0.5, 40],
    ]);
  });

  test('stops retrying during an outage, until a call succeeds', async () => {
    let isDown = true;
    const { orders, calls } = await ordersOn(() => (isDown ? refusal('ServiceUnavailable', 503) : {}));
    await Promise.allSettled(range(100).map(() => orders.get(key)));
    expect(calls).toHaveLength(135);
    isDown = false;
    await orders.get(key);
    isDown = true;
    await expect(orders.get(key)).rejects.toMatchObject({ $metadata: { attempts: 4 } });
  });

  test('signs again if a call was frozen after signing', async () => {
    const { orders, calls } = await ordersOn([
      refusal('InvalidSignatureException', 400, { message: 'Signature expired: 1 is now earlier' }),
    ]);
    await orders.get(key);
    expect(calls).toHaveLength(2);
  });

  test("does not take a proxy's page for a reply", async () => {
    const { orders } = await ordersOn(() => (response) => response.end('<html>Welcome</html>'));
    await expect(orders.put(key)).rejects.toMatchObject({ name: 'UnreadableReply' });
  });

  test('gets past a whole pool of dead sockets without using up an attempt', async () => {
    const dead = new Set();
    const { orders, calls } = await ordersOn(({ socket }) => (dead.has(socket) ? reset : {}), {
      'aws.max-attempts': 1,
    });
    await Promise.all(range(8).map(() => orders.get(key)));
    for (const { socket } of calls.splice(0)) dead.add(socket);
    await orders.get(key);
    expect([dead.size, calls.length]).toEqual([8, 2]);
  });

  test('drops the idle sockets once one of them has stalled', async () => {
    const dead = new Set();
    const { orders, calls } = await ordersOn(({ socket }) => (dead.has(socket) ? stall : {}), {
      'aws.request-timeout': '500ms',
    });
    await Promise.all(range(8).map(() => orders.get(key)));
    for (const { socket } of calls.splice(0)) dead.add(socket);
    await orders.get(key);
    expect(calls).toHaveLength(2);
  });

  test('does not trust a socket that has been idle through a long freeze', async () => {
    const { orders, calls } = await ordersOn();
    await orders.get(key);
    await sleep(1);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 60_000 });
    await orders.get(key);
    expect(calls[1].socket).not.toBe(calls[0].socket);
  });

  test("prefers the trace of the runtime's store, and leaves out what no header can hold", async () => {
    vi.stubEnv('_X_AMZN_TRACE_ID', 'Root=old');
    const InvokeStore = {
      getXRayTraceId: () => 'Root=own',
      getTraceparent: () => '00-a',
      getTracestate: () => 'a=1',
      getBaggage: () => 'a\r\nb',
    };
    vi.stubGlobal('awslambda', { InvokeStore });
    const { orders, calls } = await ordersOn();
    await orders.get(key);
    expect(calls[0].headers).toMatchObject({ 'x-amzn-trace-id': 'Root=own', traceparent: '00-a', tracestate: 'a=1' });
    expect(calls[0].headers.baggage).toBeUndefined();
  });

  test('with aws.connect-early, the start opens the one connection that the first call then takes', async () => {
    const { properties, calls } = await scriptedAws();
    const [orders] = await open([Orders, topic('placed')], { ...properties, 'aws.connect-early': true });
    await orders.get(key);
    expect(
      calls.map(({ method, headers, socket }) => [method, !!headers.authorization, socket === calls[0].socket]),
    ).toEqual([
      ['GET', false, true],
      ['POST', true, true],
    ]);
  });

  test.each([
    ['stalls', stall],
    ['resets', reset],
  ])('with aws.connect-early, a server that %s does not fail the start', async (_, fault) => {
    const { orders } = await ordersOn([fault, { Item: { id: { S: 'a' } } }], { 'aws.connect-early': true });
    expect(await orders.get(key)).toEqual(key);
  });

  test('rehearses on Lambda without sending anything', async () => {
    const { properties, calls } = await scriptedAws();
    const { rehearsedWork } = Orders.inner
      .flatMap((it) => it.inner ?? [])
      .flatMap((it) => it.inner ?? [])
      .find((it) => it.rehearsedWork);
    await expect(rehearsedWork()).resolves.toBeUndefined();
    await open([Orders], { ...properties, 'beanboot.main.cloud-platform': 'lambda' });
    expect(calls).toEqual([]);
  });
});
