// X-Ray patches the process that loads it, so each of these runs in its own.
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { bundled, codeIn, codeLoadedBy } from '@test/bundles';
import { node, project, REPOSITORY } from '@test/project';
import { scriptedAws } from '@test/resources/scripted-aws';
import { dynamoServer, xRayDaemon } from '@test/servers';

const dynamo = await dynamoServer();
afterAll(dynamo.stop);

const traceIdOf = (at) => `1-5759e988-bd862e3fe1be46a99427279${at}`;

const program = (more = '') => `import { GetCommand } from '@aws-sdk/lib-dynamodb';
  import { createApplication } from 'beanboot/boot';
  import { lambdaHandler } from 'beanboot/lambda';
  import { Dynamo } from 'beanboot/starters/aws';
  import { Logger } from 'beanboot/starters/logging';
  import { PowertoolsLogger, Tracer } from 'beanboot/starters/powertools';

  const context = createApplication();
  const handler = lambdaHandler(context, [Dynamo, Logger, ${more}], async (at, dynamo, logger, tracer, powertools) => {
    powertools?.info('powertools ' + at);
    await dynamo.send(new GetCommand({ TableName: 'orders', Key: { id: 'a' } }));
    tracer?.putAnnotation('at', at);
    logger.info('pino ' + at);
    if (at === 2) throw new Error('no stock');
    return 'reply ' + at;
  });
  function call(at) {
    process.env._X_AMZN_TRACE_ID = 'Root=${traceIdOf('')}' + at + ';Parent=53995c3f42cd8ad' + at + ';Sampled=1';
    return handler(at, { awsRequestId: 'request-' + at }).catch(() => {});
  }
  handler.ready.then(() => Promise.all([call(1), call(2)])).then(() => context.close());`;

const LIBRARIES = ['@aws-lambda-powertools', '@aws-sdk', 'pino'];
const application = (files) =>
  project({
    ...Object.fromEntries(
      LIBRARIES.map((name) => [`node_modules/${name}`, { link: join(REPOSITORY, 'node_modules', name) }]),
    ),
    ...files,
  });

async function traced(file, root, env) {
  const daemon = await xRayDaemon();
  onTestFinished(daemon.stop);
  const lambda = { AWS_EXECUTION_ENV: 'AWS_Lambda_nodejs24.x', LAMBDA_TASK_ROOT: root, _HANDLER: 'main.handler' };
  const result = await node([file], {
    cwd: root,
    env: { ...lambda, AWS_XRAY_DAEMON_ADDRESS: daemon.address, AWS_ENDPOINT: dynamo.url, ...env },
  });
  expect(result.code, result.stderr).toBe(0);
  const lines = result.stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  return { segments: daemon.segments, lineOf: (message) => lines.find((it) => it.message === message) };
}

const FORMS = {
  source: (root) => traced('main.js', root),
  'an ES module bundle': async (root) => bundled(root).then(({ main, outdir }) => traced(main, outdir)),
  'a CommonJS bundle': async (root) =>
    bundled(root, { format: 'cjs' }).then(({ main, outdir }) => traced(main, outdir)),
};

describe.each(Object.keys(FORMS))('from %s', (form) => {
  test('overlapping invocations each have their segment, their calls of AWS and their trace id', async () => {
    const { segments, lineOf } = await FORMS[form](application({ 'main.js': program('Tracer, PowertoolsLogger') }));
    await vi.waitFor(() => expect(segments).toHaveLength(4));

    for (const at of [1, 2]) {
      const [call, own] = ['DynamoDB', '## main.handler'].map((name) =>
        segments.find((it) => it.name === name && it.trace_id === traceIdOf(at)),
      );
      expect(own).toMatchObject({ parent_id: `53995c3f42cd8ad${at}`, annotations: { at, ColdStart: at === 1 } });
      expect(JSON.stringify(own)).toContain(at === 1 ? 'reply 1' : 'no stock');
      expect(call).toMatchObject({ parent_id: own.id, aws: { operation: 'GetItem' } });
      expect(lineOf(`pino ${at}`).xray_trace_id).toBe(traceIdOf(at));
    }
    expect(lineOf('powertools 2')).toMatchObject({ xray_trace_id: traceIdOf(2), function_request_id: 'request-2' });
  });
});

test('a key in a config file turns tracing on, and another keeps replies out of it', async () => {
  const yaml = 'powertools: { trace.enabled: true, tracer.capture-response: false }';
  const { segments } = await traced('main.js', application({ 'main.js': program(), 'application.yaml': yaml }));
  await vi.waitFor(() => expect(segments).toHaveLength(4));
  expect(JSON.stringify(segments)).not.toContain('reply 1');
});

test.each([
  { when: 'only the variable is true', yaml: '', enabled: 'true' },
  { when: 'the variable switches it off', yaml: 'powertools.trace.enabled: true', enabled: 'false' },
])('X-Ray is not even loaded when $when', async ({ yaml, enabled }) => {
  const main = `${program()} process.on('exit', () => console.log(JSON.stringify({ message: 'end', isLoaded: !!process.namespaces })));`;
  const { segments, lineOf } = await traced('main.js', application({ 'main.js': main, 'application.yaml': yaml }), {
    POWERTOOLS_TRACE_ENABLED: enabled,
  });
  expect(lineOf('end').isLoaded).toBe(false);
  expect(lineOf('pino 1')).not.toHaveProperty('xray_trace_id');
  expect(segments).toEqual([]);
});

test('a function that uses none of it loads none of it, though all of it is installed', async () => {
  const main = `import { createApplication } from 'beanboot/boot';
    import { lambdaHandler } from 'beanboot/lambda';
    await lambdaHandler(createApplication(), [], () => 1)({}, {});`;
  const { outdir, main: entry } = await bundled(application({ 'main.js': main }));
  const loaded = await codeLoadedBy(entry);
  const written = codeIn(outdir);
  const marks = [
    'CloudWatchMetrics',
    'XRaySDKInstrumentation',
    'function_request_id',
    'INPROGRESS',
    'could not be published',
    'probe.mjs',
    'out of an envelope',
  ];
  expect(marks.filter((mark) => written.includes(mark))).toEqual(marks);
  expect(marks.filter((mark) => loaded.includes(mark))).toEqual([]);
});

test('records that run side by side each keep their own subsegment', async () => {
  const main = `import { createApplication } from 'beanboot/boot';
    import { sqsHandler } from 'beanboot/lambda';
    import { Tracer } from 'beanboot/starters/powertools';
    const handler = sqsHandler(createApplication(), [Tracer], async ({ messageId }, tracer) => {
      const own = tracer.getSegment().addNewSubsegment(messageId);
      tracer.setSegment(own);
      await new Promise((resolve) => setTimeout(resolve, 5));
      console.log(JSON.stringify({ message: messageId, current: tracer.getSegment().name, parent: own.parent.name }));
      own.close();
    });
    process.env._X_AMZN_TRACE_ID = 'Root=${traceIdOf(1)};Parent=53995c3f42cd8ad1;Sampled=1';
    await handler({ Records: [{ messageId: 'a' }, { messageId: 'b' }] }, {});`;
  const { lineOf } = await traced('main.js', application({ 'main.js': main }));
  for (const id of ['a', 'b']) expect(lineOf(id)).toMatchObject({ current: id, parent: '## main.handler' });
});

test('a segment has no secret, and arrives whatever the size of the reply', async () => {
  const main = `import { createApplication } from 'beanboot/boot';
    import { lambdaHandler } from 'beanboot/lambda';
    import { Tracer } from 'beanboot/starters/powertools';
    const token = 'tok-9f8e7d6c5b4a';
    const context = createApplication({ sources: [{ name: 'vault', secret: true, load: () => ({ token }) }] });
    const loop = {};
    const replies = { small: { token }, text: '€' + token.repeat(20_000), list: Array(50_000).fill({ id: token }), loop: Object.assign(loop, { loop }) };
    const handler = lambdaHandler(context, [Tracer], async (name, tracer) => {
      tracer.putAnnotation('name', name);
      await (await fetch(process.env.AWS_ENDPOINT + '/hooks/' + token)).text();
      return replies[name];
    });
    process.env._X_AMZN_TRACE_ID = 'Root=${traceIdOf(1)};Parent=53995c3f42cd8ad1;Sampled=1';
    for (const name in replies) await handler(name, {});
    console.log('{}');`;
  const { segments } = await traced('main.js', application({ 'main.js': main }));
  await vi.waitFor(() =>
    expect(segments.flatMap(({ annotations }) => annotations?.name ?? [])).toEqual(['small', 'text', 'list', 'loop']),
  );
  expect(JSON.stringify(segments)).toContain('/hooks/******');
  expect(JSON.stringify(segments)).toContain('(cut from');
  expect(JSON.stringify(segments)).not.toContain('tok-');
});

test.each(['light', 'sdk'])(
  "a table's call on the %s transport has one subsegment, and its header leads there",
  async (transport) => {
    const { url, calls } = await scriptedAws(
      () => (response) => response.writeHead(200, { 'x-amzn-requestid': 'r1' }).end('{}'),
    );
    const root = application({
      'main.js': `import { createApplication } from 'beanboot/boot';
      import { lambdaHandler } from 'beanboot/lambda';
      import { table } from 'beanboot/resources';
      import { Tracer } from 'beanboot/starters/powertools';
      const context = createApplication();
      const handler = lambdaHandler(context, [table('orders', { key: ['id'] }), Tracer], (key, orders) => orders.get(key));
      await handler.ready;
      process.env._X_AMZN_TRACE_ID = 'Root=${traceIdOf(1)};Parent=53995c3f42cd8ad1;Sampled=1;Lineage=1:abcdef01:0';
      await handler({ id: 'a' }, {});
      console.log('{}');
      await context.close();`,
    });
    const { segments } = await traced('main.js', root, {
      AWS_ENDPOINT: url,
      ORDERS_TABLE: 'orders',
      AWS_TRANSPORT: transport,
    });
    await vi.waitFor(() => expect(segments.map(({ name }) => name)).toEqual(['DynamoDB', '## main.handler']));
    expect(segments[0]).toMatchObject({
      namespace: 'aws',
      parent_id: segments[1].id,
      aws: { operation: 'GetItem', table_name: 'orders', request_id: 'r1' },
      http: { response: { status: 200 } },
    });
    expect(calls[0].headers['x-amzn-trace-id']).toBe(
      `Root=${traceIdOf(1)};Parent=${segments[0].id};Sampled=1;Lineage=1:abcdef01:0`,
    );
  },
);
