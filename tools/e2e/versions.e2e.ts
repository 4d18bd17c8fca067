// Each starter against the oldest and the newest version of its library that the manual claims.
import { readFileSync } from 'node:fs';
import { buildApp } from 'fauxqs';
import { afterAll, expect, inject, test } from 'vitest';
import { realPostgres } from '@test/real-postgres';
import { dynamoServer, httpServer } from '@test/servers';
import { installed, succeed } from './install.js';

/** The newest libraries need a newer Node than beanboot does. */
const NEWEST_NODE = process.env.LAMBDA_NODES?.split(':').at(-1) ?? process.execPath;

const fauxqs = buildApp({ logger: false });
const [postgres, dynamo, stalled, vault] = await Promise.all([
  realPostgres(),
  dynamoServer(),
  httpServer((_request, _body, response) => response.writeHead(200, { 'content-length': 99 }).write('{')),
  httpServer((_request, _body, response) =>
    response.end(
      JSON.stringify({ SecretString: '{"FROM_SECRET":"b"}', Parameters: [{ Name: '/shop/from/ssm', Value: 'a' }] }),
    ),
  ),
]);
afterAll(() => Promise.all([fauxqs.close(), ...[postgres, dynamo, stalled, vault].map(({ stop }) => stop())]));

const SERVERS = JSON.stringify({
  postgres: {
    host: '127.0.0.1',
    port: postgres.port,
    username: 'postgres',
    password: 'hunter2-pw',
    sslCa: postgres.certificate,
  },
  dynamo: dynamo.url,
  stalled: stalled.url,
  vault: vault.url,
  fauxqs: await fauxqs.listen({ host: '127.0.0.1', port: 0 }),
});

const RIGHT = {
  hono: ['/wA=', 'b c', 'prod', 'local'],
  pino: ['WARN', 'bad ******'],
  pg: ['57P01', '12345'],
  kysely: expect.arrayContaining(['postgres']),
  '@aws-sdk/rds-signer': [true, 'postgres', 'eu-west-1'],
  '@aws-sdk/lib-dynamodb': 2,
  '@aws-sdk/client-sqs': ['TimeoutError', 2],
  '@aws-sdk/client-sns': 'news',
  '@aws-sdk/client-s3': 'stored',
  '@aws-sdk/client-ssm': 'a b',
  '@aws-lambda-powertools/metrics': { replies: [1, 1], sold: 1, coldStarts: 1, logged: 'first', segments: 2 },
};

const CLIENTS = ['dynamodb', 's3', 'secrets-manager', 'sns', 'sqs', 'ssm'].map((name) => `client-${name}`);
const sdkAt = (version) =>
  Object.fromEntries([...CLIENTS, 'lib-dynamodb', 'rds-signer'].map((name) => [`@aws-sdk/${name}`, version]));
const powertoolsAt = (version) =>
  Object.fromEntries(
    ['idempotency', 'logger', 'metrics', 'tracer'].map((name) => [`@aws-lambda-powertools/${name}`, version]),
  );
const latest = (...names) => Object.fromEntries(names.map((name) => [name, 'latest']));

test.each([
  {
    situation: 'oldest',
    node: process.execPath,
    versions: {
      ...sdkAt('3.521.0'),
      ...powertoolsAt('2.26.0'),
      hono: '3.1.0',
      '@hono/node-server': '1.0.2',
      kysely: '0.19.0',
      pg: '8.0.3',
      'pg-pool': '3.1.1',
      pino: '6.0.0',
    },
  },
  {
    situation: 'first Hono 4, and an old pg on the newest pool',
    isFresh: true,
    node: process.execPath,
    versions: { hono: '4.0.0', '@hono/node-server': '1.13.0', pg: '8.9.0' },
  },
  {
    situation: 'newest',
    node: NEWEST_NODE,
    isFresh: true,
    versions: {
      ...sdkAt('latest'),
      ...powertoolsAt('latest'),
      ...latest('hono', '@hono/node-server', 'kysely', 'pg', 'pg-cursor', 'pino'),
    },
  },
])('the starters work with the $situation', async ({ node, versions, isFresh }) => {
  const packages = Object.entries(versions).map(([name, version]) => `${name}@${version}`);
  const probe = readFileSync(new URL('starters-probe.mjs', import.meta.url), 'utf8');
  const cwd = await installed(['--save-exact', inject('tarball'), ...packages], { 'probe.mjs': probe }, { isFresh });

  const printed = await succeed(node, ['probe.mjs'], cwd, { env: { SERVERS } });
  const expected = Object.entries(RIGHT).filter(([library]) => library in versions);
  expect(JSON.parse(/^SAW (.*)/m.exec(printed)[1])).toEqual(Object.fromEntries(expected));
});
