import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { beanboot, execute, project, REPOSITORY } from '@test/project';
import { dynamoServer, xRayDaemon } from '@test/servers';
import { startRuntime, traceIdOf } from './runtime-api.js';

const ORDERS = join(REPOSITORY, 'apps/orders');
const eventOf = (name) => JSON.parse(readFileSync(join(ORDERS, `events/${name}.json`), 'utf8'));
const replyOf = async (invocation) => JSON.parse((await invocation).body);

const scratch = mkdtempSync(join(tmpdir(), 'beanboot-test-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const cloudAssembly = join(scratch, 'cdk.out');
let synthesis;

/** The one asset that the orders service's CDK stack deploys. */
async function ordersAsset() {
  synthesis ??= execute('npx', ['tsx', 'src/stack.ts'], { cwd: ORDERS, env: { CDK_OUTDIR: cloudAssembly } });
  expect(await synthesis).toMatchObject({ code: 0 });
  const assets = readdirSync(cloudAssembly).filter((name) => name.startsWith('asset.'));
  expect(assets).toHaveLength(1);
  return join(cloudAssembly, assets[0]);
}

const PROBES = `import { createContext, lazy, token } from 'beanboot';
  import { ColdStart, DeadlineSignal, LambdaContext, lambdaHandler, streamingHandler, writeHttpHead } from 'beanboot/lambda';
  const [Session, Service] = [token('session'), token('service')];
  const context = createContext();
  context.bean(Session).scope('request').factory([LambdaContext], (it) => it.awsRequestId).dispose((id) => console.log('closed ' + id));
  context.bean(Service).factory([lazy(Session)], (session) => session).dispose(() => console.log('service closed'));
  context.bean().factory(async () => { if (process.env.BROKEN) throw new Error('no database'); });

  let arrived = 0, release;
  const everyone = new Promise((resolve) => (release = resolve));
  export const probe = lambdaHandler(context, [Service, ColdStart, DeadlineSignal], async (event, session, cold, signal) => {
    if (event.fail) throw new TypeError('outer', { cause: new Error('middle', { cause: new Error('root cause') }) });
    if (event.hang) await new Promise((resolve) => signal.addEventListener('abort', resolve));
    if (event.meet && ++arrived === event.meet) release();
    if (event.meet) await everyone;
    return { id: session.get(), cold, aborted: signal.aborted };
  });
  export const stream = streamingHandler(context, [Service], async (event, out, session) => {
    writeHttpHead(out, { statusCode: 201 });
    if (event.fail) throw new Error('midway', { cause: 'root cause' });
    setTimeout(() => out.end('from ' + session.get()), 20);
  });`;
const bundles = {};

/** One bundle for each format serves all the tests, on every Node. */
async function probes(format = 'esm') {
  const root = join(scratch, format);
  bundles[format] ??= beanboot(['build', 'probes.js', '-o', root, '-f', format], {
    cwd: project({ 'probes.js': PROBES }),
  });
  expect(await bundles[format]).toMatchObject({ code: 0 });
  return root;
}

describe.each(process.env.LAMBDA_NODES?.split(delimiter) ?? [process.execPath])(
  "under AWS's runtime client on %s",
  (node) => {
    test('the orders service answers cold and warm calls, on DynamoDB', async () => {
      const dynamo = await dynamoServer();
      const root = await ordersAsset();
      const env = { ORDERS_TABLE: 'orders', AWS_ENDPOINT_URL: dynamo.url };
      onTestFinished(dynamo.stop);
      const [http, queue] = await Promise.all(
        ['http', 'queue'].map((name) => startRuntime(node, root, `handlers.${name}`, env)),
      );
      expect(await replyOf(queue.invoke(eventOf('queue')))).toEqual({
        batchItemFailures: [{ itemIdentifier: 'message-2' }],
      });
      const events = [
        eventOf('place'),
        eventOf('fetch'),
        { ...eventOf('fetch'), rawPath: '/orders/message-1' },
        eventOf('bad-body'),
        eventOf('unknown'),
      ];
      const statuses = [];
      for (const event of events) statuses.push((await replyOf(http.invoke(event))).statusCode);
      expect(statuses).toEqual([201, 200, 200, 400, 404]);
      expect(http.output()).toMatch(/"requestId":"request-1".*order placed/);

      const receipts = await startRuntime(node, root, 'handlers.receipts', env);
      const { headers, body } = await receipts.invoke({ queryStringParameters: { ids: 'order-1,absent,message-1' } });
      const [head, lines] = body.split('\0'.repeat(8));
      expect(headers['lambda-runtime-function-response-mode']).toBe('streaming');
      expect(JSON.parse(head).statusCode).toBe(200);
      expect(
        lines
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line).id),
      ).toEqual(['order-1', 'message-1']);
    });

    test("the root cause of the orders service's errors reaches what is posted", async () => {
      const dynamo = await dynamoServer();
      onTestFinished(dynamo.stop);
      const root = await ordersAsset();
      const runtime = await startRuntime(node, root, 'handlers.receipts', {
        ORDERS_TABLE: 'absent',
        AWS_ENDPOINT_URL: dynamo.url,
      });
      const { trailers } = await runtime.invoke({ queryStringParameters: { ids: 'order-1' } });
      expect(atob(trailers['lambda-runtime-function-error-body'])).toMatch(
        /"errorMessage":"Order order-1 could not be read".*Caused by: \w+: Requested resource not found/,
      );
    });

    test('a failed init of the orders service is posted with its cause, and ends the process', async () => {
      const runtime = await startRuntime(node, await ordersAsset(), 'handlers.http', {
        ORDERS_MAX_QUANTITY: 'lots',
      });
      const { errorType, errorMessage } = await replyOf(runtime.initError);
      expect(errorType).toBe('BeanbootError');
      expect(errorMessage).toEqual(expect.stringContaining('"lots" (variable ORDERS_MAX_QUANTITY)'));
      expect((await runtime.exited)[0]).toBe(1);
    });

    test('the orders service keeps the logs, metrics and traces of overlapping requests apart', async () => {
      const [dynamo, daemon] = await Promise.all([dynamoServer(), xRayDaemon()]);
      for (const { stop } of [dynamo, daemon]) onTestFinished(stop);
      const env = {
        ...{ AWS_LAMBDA_MAX_CONCURRENCY: '16', AWS_LAMBDA_NODEJS_WORKER_COUNT: '2' },
        ...{ ORDERS_TABLE: 'orders', AWS_ENDPOINT_URL: dynamo.url },
        ...{ AWS_EXECUTION_ENV: 'AWS_Lambda_nodejs24.x', AWS_XRAY_DAEMON_ADDRESS: daemon.address },
      };
      const runtime = await startRuntime(node, await ordersAsset(), 'handlers.http', env);
      const bodies = Array.from({ length: 16 }, (_, at) =>
        JSON.stringify({ id: `order-${at + 1}`, sku: 'tea', quantity: 1 }),
      );
      const replies = await Promise.all(bodies.map((body) => replyOf(runtime.invoke({ ...eventOf('place'), body }))));
      expect(replies.map(({ statusCode }) => statusCode)).toEqual(Array(16).fill(201));
      await vi.waitFor(() => {
        const logged = /"requestId":"request-(\d+)","xray_trace_id":"[\w-]+0\1","orderId":"order-\1"/g;
        expect(runtime.output().match(logged)).toHaveLength(16);
        expect(runtime.output().match(/"OrdersPlaced":1\b/g)).toHaveLength(16);
        expect(daemon.segments).toHaveLength(32);
      });
      for (const at of bodies.keys()) {
        const inTrace = daemon.segments.filter(({ trace_id }) => trace_id === traceIdOf(`request-${at + 1}`));
        const [call, own] = ['DynamoDB', '## handlers.http'].map((name) => inTrace.find((it) => it.name === name));
        expect(JSON.stringify(own.metadata)).toContain(`/orders/order-${at + 1}"`);
        expect(call.parent_id).toBe(own.id);
      }
    });

    test.each(['esm', 'cjs'])(
      "in an %s bundle, a thrown error's root cause is posted, and the process lives on",
      async (format) => {
        const runtime = await startRuntime(node, await probes(format), 'probes.probe');
        expect(await replyOf(runtime.invoke({}))).toEqual({ id: 'request-1', cold: true, aborted: false });
        const { outcome, body } = await runtime.invoke({ fail: true });
        expect(outcome).toBe('error');
        expect(JSON.parse(body)).toMatchObject({
          errorType: 'TypeError',
          errorMessage: 'outer',
          trace: expect.arrayContaining(['Caused by: Error: root cause']),
        });
        expect(await replyOf(runtime.invoke({ hang: true }, 800))).toEqual({
          id: 'request-3',
          cold: false,
          aborted: true,
        });
      },
    );

    test('a start that nobody awaits fails each invocation, and not the process', async () => {
      const runtime = await startRuntime(node, await probes('cjs'), 'probes.probe', { BROKEN: '1' });
      for (let time = 0; time < 2; time++)
        expect((await replyOf(runtime.invoke({}))).errorMessage).toMatch(/BEAN_FAILED.*no database/);
    });

    test('a streamed reply has its head and body, and a failure travels in the trailers', async () => {
      const runtime = await startRuntime(node, await probes(), 'probes.stream');
      const { headers, body } = await runtime.invoke({});
      expect(headers['lambda-runtime-function-response-mode']).toBe('streaming');
      expect(body).toEqual(`{"statusCode":201}${'\0'.repeat(8)}from request-1`);
      const { trailers } = await runtime.invoke({ fail: true });
      expect(atob(trailers['lambda-runtime-function-error-body'])).toMatch(/midway.*Caused by: root cause/);
      await vi.waitFor(() => expect(runtime.output()).toContain('closed request-1'));
    });

    test('invocations that overlap on one thread each see their own request', async () => {
      const runtime = await startRuntime(node, await probes(), 'probes.probe', {
        AWS_LAMBDA_MAX_CONCURRENCY: '8',
        AWS_LAMBDA_NODEJS_WORKER_COUNT: '1',
      });
      const replies = await Promise.all(Array.from({ length: 8 }, () => replyOf(runtime.invoke({ meet: 8 }))));
      expect(replies.map(({ id }) => id)).toEqual(replies.map((_, at) => `request-${at + 1}`));
      expect(replies.filter(({ cold }) => cold)).toHaveLength(1);
    });

    test('SIGTERM closes the context', async () => {
      const runtime = await startRuntime(node, await probes(), 'probes.probe');
      await runtime.invoke({});
      runtime.child.kill('SIGTERM');
      await vi.waitFor(() => expect(runtime.output()).toContain('service closed'), 5000);
    });
  },
);
