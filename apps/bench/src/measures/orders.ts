import type { Server } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { measured } from '../measured.js';
import type { Section } from '../results.js';
import { beanbootBuild, bundle, interleave, measure, median, pairedRatio, REPOSITORY, write } from '../workbench.js';

const ORDERS = join(REPOSITORY, 'apps/orders');

/** The service's own classes and libraries, which every version uses. */
const PARTS = `
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocumentClient } from '@aws-sdk/lib-dynamodb';
import { Metrics } from '@aws-lambda-powertools/metrics';
import { Hono } from 'hono';
import { handle } from 'hono/aws-lambda';
import pino from 'pino';
import { Orders } from ${JSON.stringify(join(ORDERS, 'src/orders.ts'))};
import { orderRoutes } from ${JSON.stringify(join(ORDERS, 'src/routes.ts'))};
import { DynamoStore } from ${JSON.stringify(join(ORDERS, 'src/stores/dynamo-store.ts'))};
const settings = { table: process.env.ORDERS_TABLE, currency: 'EUR', maxQuantity: 100 };
const makeLogger = () => pino({ base: { service: 'orders' } }, pino.destination({ sync: true }));
const makeClient = () => DynamoDBDocumentClient.from(new DynamoDBClient({}));
const makeHandler = (orders, logger) => { const app = new Hono(); orderRoutes(orders, logger)(app); return handle(app); };`;

const RIVALS = {
  'by hand': `const logger = makeLogger();
    export const http = makeHandler(new Orders(new DynamoStore(makeClient(), settings.table), settings, logger), logger);`,
  'awilix with middy': `import { asFunction, createContainer } from 'awilix';
    import middy from '@middy/core';
    const c = createContainer().register({
      logger: asFunction(makeLogger).singleton(),
      client: asFunction(makeClient).singleton(),
      store: asFunction(({ client }) => new DynamoStore(client, settings.table)).singleton(),
      orders: asFunction(({ store, logger }) => new Orders(store, settings, logger)).singleton(),
      handler: asFunction(({ orders, logger }) => makeHandler(orders, logger)).singleton(),
    });
    export const http = middy(c.resolve('handler'));`,
  NestJS: `import 'reflect-metadata';
    import { NestFactory } from '@nestjs/core';
    const c = await NestFactory.createApplicationContext({ module: class App {}, providers: [
      { provide: 'logger', useFactory: makeLogger },
      { provide: 'client', useFactory: makeClient },
      { provide: DynamoStore, inject: ['client'], useFactory: (client) => new DynamoStore(client, settings.table) },
      { provide: Orders, inject: [DynamoStore, 'logger'], useFactory: (store, logger) => new Orders(store, settings, logger) },
      { provide: 'handler', inject: [Orders, 'logger'], useFactory: makeHandler },
    ] }, { logger: false });
    export const http = c.get('handler');`,
};

/** `performance.now()` counts from the start of the process. */
const RUNNER = `
import { readFileSync } from 'node:fs';
const event = { ...JSON.parse(readFileSync(${JSON.stringify(join(ORDERS, 'events/place.json'))}, 'utf8')), body: '{"sku":"tea","quantity":1}' };
const { http } = await import(process.argv[2]);
const reply = await http(event, { awsRequestId: 'id', getRemainingTimeInMillis: () => 30000 });
const ms = performance.now();
if (reply.statusCode !== 201) throw new Error(JSON.stringify(reply));
console.log(ms);
process.exit();`;

export async function ordersService(rounds: number): Promise<Section> {
  const bundles = new Map([['beanboot', await beanbootBuild('src/handlers.ts', 'orders/beanboot', ORDERS)]]);
  for (const [name, wiring] of Object.entries(RIVALS))
    bundles.set(name, await bundle(`orders/${name}`, `${PARTS}\n${wiring}`));
  bundles.set('by hand, by beanboot build', await beanbootBuild('orders/by-hand.js', 'orders/by-hand-built'));
  const runner = write('orders/runner.js', RUNNER);

  const server: Server = createRequire(import.meta.url)('dynalite')({ createTableMs: 0 });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  try {
    const endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const env = { AWS_ENDPOINT_URL: endpoint, ORDERS_TABLE: 'orders' };
    const table = (call: string): Promise<number> => measure([write('orders/table.js', TABLE), call], { env });
    await table('create');
    const trials = Array.from(
      bundles,
      ([name, path]) => [name, () => measure<number>([runner, path], { env })] as const,
    );
    const runs = await interleave(rounds, new Map(trials));
    const ms = new Map(Array.from(runs, ([name, times]) => [name, median(times)]));
    if ((await table('count')) !== rounds * bundles.size)
      throw new Error('Not every version stored its order in DynamoDB.');

    const ratio = (name: string, to: string): number => pairedRatio(measured(runs.get(name)), measured(runs.get(to)));
    return {
      title: 'The orders service',
      head: ['Process start to first reply', 'ms', '× by hand'],
      rows: Array.from(ms, ([name, time]) => [name, time, ratio(name, 'by hand')]),
      goals: Object.keys(RIVALS).map((name) => ({
        measure: `Orders on DynamoDB, start to first reply, to ${name}`,
        value: ratio('beanboot', name),
        atMost: name === 'by hand' ? 1.05 : 1,
      })),
      charts: [{ title: 'The orders service on DynamoDB, from process start to first reply', bars: [...ms] }],
    };
  } finally {
    server.close();
  }
}

const TABLE = `
import { DynamoDB } from '@aws-sdk/client-dynamodb';
const [db, TableName] = [new DynamoDB({}), 'orders'];
const key = { AttributeDefinitions: [{ AttributeName: 'id', AttributeType: 'S' }], KeySchema: [{ AttributeName: 'id', KeyType: 'HASH' }] };
if (process.argv[2] === 'create') await db.createTable({ TableName, BillingMode: 'PAY_PER_REQUEST', ...key });
console.log(process.argv[2] === 'count' ? (await db.scan({ TableName, Select: 'COUNT' })).Count : 0);`;
