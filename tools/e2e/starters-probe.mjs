// Uses each starter whose library is installed, against the servers that SERVERS names, and prints what it saw.
import { createSocket } from 'node:dgram';
import { createRequire } from 'node:module';
import { createApplication } from 'beanboot/boot';
import { lambdaHandler } from 'beanboot/lambda';
import { Dynamo, parameterStore, S3, secretsManager, Sns, Sqs } from 'beanboot/starters/aws';
import { httpHandler, HttpServer, Route } from 'beanboot/starters/http';
import { Database } from 'beanboot/starters/kysely';
import { LogDestination, Logger } from 'beanboot/starters/logging';
import { Pool } from 'beanboot/starters/postgres';
import { Metrics, PowertoolsLogger, Tracer } from 'beanboot/starters/powertools';
import { invoke } from 'beanboot/testing';

const servers = JSON.parse(process.env.SERVERS);
const { dependencies } = createRequire(import.meta.url)('./package.json');

async function within(options, work) {
  const context = createApplication({ env: {}, ...options });
  try {
    return await work(context);
  } finally {
    await context.close();
  }
}
const aws = (endpoint, more) => ({
  properties: { aws: { endpoint, region: 'us-east-1', requestTimeout: '10s', ...more } },
});

const PROBES = {
  hono: () =>
    within({ properties: { 'http.port': 0 } }, async (context) => {
      context.bean(Route).value((app) => {
        app.post(
          '/echo',
          async (c) => new Response(await c.req.arrayBuffer(), { headers: { 'x-a': c.req.query('a') } }),
        );
        app.get('/stage', (c) => c.text(c.env?.requestContext?.stage ?? 'local'));
      });
      const handler = httpHandler(context);
      const call = (method, rawPath, more) =>
        invoke(handler, { version: '2.0', rawPath, requestContext: { stage: 'prod', http: { method } }, ...more });
      const echo = await call('POST', '/prod/echo', { rawQueryString: 'a=b%20c', body: '/wA=', isBase64Encoded: true });
      const local = await fetch(`${(await context.resolve(HttpServer)).url}/stage`);
      return [echo.body, echo.headers['x-a'], (await call('GET', '/prod/stage')).body, await local.text()];
    }),

  pino: () =>
    within({ env: { DB_PASSWORD: 'S3CR-ET' } }, async (context) => {
      let line;
      context.bean(LogDestination).value({ write: (text) => (line = JSON.parse(text)) });
      (await context.resolve(Logger)).warn(`bad ${context.environment.get('db.password')}`);
      return [line.level, line.message];
    }),

  pg() {
    // The first password is wrong, as after a rotation.
    const passwords = ['old-password'];
    const vault = {
      name: 'vault',
      secret: true,
      load: () => ({ 'postgres.password': passwords.pop() ?? servers.postgres.password }),
    };
    const postgres = { ...servers.postgres, password: undefined, checkAfter: 0 };
    return within({ sources: [vault], properties: { postgres } }, async (context) => {
      const pool = await context.resolve(Pool);
      const killed = await pool.query('select pg_terminate_backend(pg_backend_pid())').catch(({ code }) => code);
      const results = await Promise.all([1, 2, 3, 4, 5].map((n) => pool.query('select $1::int as n', [n])));
      return [killed, results.map(({ rows }) => rows[0].n).join('')];
    });
  },

  kysely: () =>
    within({ properties: { postgres: servers.postgres } }, async (context) => {
      const query = (await context.resolve(Database))
        .selectFrom('pg_database')
        .select('datname')
        .where('datname', '=', 'postgres');
      const rows = await query.execute();
      if ('pg-cursor' in dependencies) for await (const row of query.stream()) rows.push(row);
      return rows.map(({ datname }) => datname);
    }),

  '@aws-sdk/rds-signer': () =>
    within(
      { env: { AWS_REGION: 'eu-west-1' }, properties: { postgres: { ...servers.postgres, iam: true } } },
      async (context) => {
        const token = new URL(`https://${await (await context.resolve(Pool)).options.password()}`);
        return [
          token.port === String(servers.postgres.port),
          token.searchParams.get('DBUser'),
          token.searchParams.get('X-Amz-Credential').split('/')[2],
        ];
      },
    ),

  '@aws-sdk/lib-dynamodb': () =>
    within(aws(servers.dynamo), async (context) => {
      const { GetCommand, PutCommand } = await import('@aws-sdk/lib-dynamodb');
      const client = await context.resolve(Dynamo);
      await client.send(new PutCommand({ TableName: 'orders', Item: { id: '1', count: 2 } }));
      return (await client.send(new GetCommand({ TableName: 'orders', Key: { id: '1' } }))).Item.count;
    }),

  '@aws-sdk/client-sqs': () =>
    within(aws(servers.stalled, { requestTimeout: '300ms', maxAttempts: 2 }), async (context) => {
      const { ListQueuesCommand } = await import('@aws-sdk/client-sqs');
      return (await context.resolve(Sqs))
        .send(new ListQueuesCommand({}))
        .catch((error) => [error.name, error.$metadata.attempts]);
    }),

  '@aws-sdk/client-sns': () =>
    within(aws(servers.fauxqs), async (context) => {
      const { CreateTopicCommand } = await import('@aws-sdk/client-sns');
      return (await (await context.resolve(Sns)).send(new CreateTopicCommand({ Name: 'news' }))).TopicArn.split(':').at(
        -1,
      );
    }),

  '@aws-sdk/client-s3': () =>
    within(aws(servers.fauxqs), async (context) => {
      const { CreateBucketCommand, GetObjectCommand, PutObjectCommand } = await import('@aws-sdk/client-s3');
      const [client, Bucket] = [await context.resolve(S3), `bucket-${process.pid}`];
      await client.send(new CreateBucketCommand({ Bucket }));
      await client.send(new PutObjectCommand({ Bucket, Key: 'k', Body: 'stored' }));
      return (await client.send(new GetObjectCommand({ Bucket, Key: 'k' }))).Body.transformToString();
    }),

  '@aws-sdk/client-ssm': () =>
    within({ ...aws(servers.vault), sources: [parameterStore('/shop'), secretsManager('db')] }, async (context) => {
      await context.refresh();
      return context.environment.expand('${from.ssm} ${from.secret}');
    }),

  // It comes last, as X-Ray patches the process.
  async '@aws-lambda-powertools/metrics'() {
    const [lines, segments, { write }] = [[], [], process.stdout];
    const daemon = createSocket('udp4', (message) => segments.push(String(message))).unref();
    await new Promise((resolve) => daemon.bind(0, '127.0.0.1', resolve));
    Object.assign(process.env, {
      AWS_EXECUTION_ENV: 'AWS_Lambda_nodejs24.x',
      AWS_XRAY_DAEMON_ADDRESS: `127.0.0.1:${daemon.address().port}`,
      LAMBDA_TASK_ROOT: process.cwd(),
      _X_AMZN_TRACE_ID: 'Root=1-5759e988-bd862e3fe1be46a994272793;Parent=53995c3f42cd8ad8;Sampled=1',
    });
    const env = { POWERTOOLS_IDEMPOTENCY_TABLE: 'orders', POWERTOOLS_SERVICE_NAME: 'probe' };
    const replies = await within({ ...aws(servers.dynamo), env }, async (context) => {
      let calls = 0;
      const work = (_, metrics, logger) => (metrics.addMetric('Sold', 'Count', 1), logger.info('sold'), ++calls);
      const handler = lambdaHandler(context, [Metrics, PowertoolsLogger, Tracer], work, { idempotency: true });
      const call = (awsRequestId) => invoke(handler, { pid: process.pid }, { context: { awsRequestId } });
      process.stdout.write = (line) => lines.push(JSON.parse(line));
      return [await call('first'), await call('second')];
    }).finally(() => (process.stdout.write = write));
    await new Promise((resolve) => setTimeout(resolve, 300));
    return {
      replies,
      sold: lines.filter((it) => it.Sold).length,
      coldStarts: lines.filter((it) => it.ColdStart).length,
      logged: lines.find((it) => it.message === 'sold').function_request_id,
      segments: segments.filter((it) => it.includes('"name":"## ')).length,
    };
  },
};

const saw = {};
for (const [library, probe] of Object.entries(PROBES)) if (library in dependencies) saw[library] = await probe();
console.log(`SAW ${JSON.stringify(saw)}`);
