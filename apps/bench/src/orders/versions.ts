// The orders service as others would write it. Each version has its classes and libraries, and does the same work.
import { join } from 'node:path';
import { REPOSITORY } from '../workbench.js';

export const ORDERS = join(REPOSITORY, 'apps/orders');

const sourceOf = (path: string): string => JSON.stringify(join(ORDERS, 'src', path));

const PARTS = `
import { Metrics } from '@aws-lambda-powertools/metrics';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocumentClient } from '@aws-sdk/lib-dynamodb';
import { Hono } from 'hono';
import { handle } from 'hono/aws-lambda';
import pino from 'pino';
import { Orders } from ${sourceOf('orders.ts')};
import { orderRoutes } from ${sourceOf('routes.ts')};
import { DynamoStore } from ${sourceOf('stores/dynamo-store.ts')};
const settings = { table: process.env.ORDERS_TABLE, currency: 'EUR', maxQuantity: 100 };
const makeLogger = () => pino({ base: { service: 'orders' } }, pino.destination({ sync: true }));
const makeMetrics = () => new Metrics({ namespace: 'orders', serviceName: 'orders' });
const makeStore = () => new DynamoStore(DynamoDBDocumentClient.from(new DynamoDBClient({})), settings.table);
const makeOrders = (store, logger, metrics) => new Orders(store, settings, logger, metrics);
const makeHandler = (orders, logger) => { const app = new Hono(); orderRoutes(orders, logger)(app); return handle(app); };
const publishing = (metrics, handler) => async (event, context) => {
  metrics.captureColdStartMetric(context.functionName);
  try { return await handler(event, context); } finally { metrics.publishStoredMetrics(); }
};`;

export const BY_HAND = `${PARTS}
const [logger, metrics] = [makeLogger(), makeMetrics()];
export const http = publishing(metrics, makeHandler(makeOrders(makeStore(), logger, metrics), logger));`;

export const WITH_AWILIX = `${PARTS}
import { logMetrics } from '@aws-lambda-powertools/metrics/middleware';
import middy from '@middy/core';
import { asFunction, createContainer } from 'awilix';
const c = createContainer().register({
  logger: asFunction(makeLogger).singleton(),
  metrics: asFunction(makeMetrics).singleton(),
  store: asFunction(makeStore).singleton(),
  orders: asFunction(({ store, logger, metrics }) => makeOrders(store, logger, metrics)).singleton(),
  handler: asFunction(({ orders, logger }) => makeHandler(orders, logger)).singleton(),
});
export const http = middy(c.resolve('handler')).use(logMetrics(c.resolve('metrics'), { captureColdStartMetric: true }));`;

export const WITH_NEST = `${PARTS}
import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
const c = await NestFactory.createApplicationContext({ module: class App {}, providers: [
  { provide: 'logger', useFactory: makeLogger },
  { provide: 'metrics', useFactory: makeMetrics },
  { provide: DynamoStore, useFactory: makeStore },
  { provide: Orders, inject: [DynamoStore, 'logger', 'metrics'], useFactory: makeOrders },
  { provide: 'handler', inject: [Orders, 'logger'], useFactory: makeHandler },
] }, { logger: false });
export const http = publishing(c.get('metrics'), c.get('handler'));`;

/** No service can do less: one signed request that stores an order, with Node's own modules. */
export const FLOOR = `
const { createHash, createHmac, randomUUID } = process.getBuiltinModule('crypto');
const { request } = process.getBuiltinModule('https');
const { AWS_ENDPOINT_URL, AWS_REGION, AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, ORDERS_TABLE } = process.env;
const hash = (text) => createHash('sha256').update(text).digest('hex');
const hmac = (key, text) => createHmac('sha256', key).update(text).digest();
export function http() {
  const body = JSON.stringify({ TableName: ORDERS_TABLE, Item: { id: { S: randomUUID() } } });
  const time = new Date().toISOString().replace(/[-:]|\\.\\d+/g, '');
  const scope = [time.slice(0, 8), AWS_REGION, 'dynamodb', 'aws4_request'];
  const headers = { 'content-type': 'application/x-amz-json-1.0', host: new URL(AWS_ENDPOINT_URL).host, 'x-amz-date': time, 'x-amz-target': 'DynamoDB_20120810.PutItem' };
  const names = Object.keys(headers).join(';');
  const canonical = ['POST', '/', '', ...Object.entries(headers).map((pair) => pair.join(':')), '', names, hash(body)].join('\\n');
  const signature = hmac(scope.reduce(hmac, 'AWS4' + AWS_SECRET_ACCESS_KEY), ['AWS4-HMAC-SHA256', time, scope.join('/'), hash(canonical)].join('\\n'));
  headers.authorization = 'AWS4-HMAC-SHA256 Credential=' + [AWS_ACCESS_KEY_ID, ...scope].join('/') + ', SignedHeaders=' + names + ', Signature=' + signature.toString('hex');
  return new Promise((resolve, reject) => request(AWS_ENDPOINT_URL, { method: 'POST', headers }, (reply) =>
    reply.resume().on('end', () => resolve({ statusCode: reply.statusCode === 200 ? 201 : reply.statusCode }))).on('error', reject).end(body));
}`;
