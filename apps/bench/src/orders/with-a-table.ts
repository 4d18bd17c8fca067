// A service with pino and one table, which stores an order: behind HTTP, and as a queue's worker.

/** Each gives `store(order)`. */
export const STORES = {
  sdk: `
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocumentClient, PutCommand } from '@aws-sdk/lib-dynamodb';
const dynamo = DynamoDBDocumentClient.from(new DynamoDBClient({}));
const store = (Item) => dynamo.send(new PutCommand({ TableName: process.env.ORDERS_TABLE, Item }));`,

  // It has no retries, and knows only strings and numbers.
  aws4: `
import aws4 from 'aws4';
const { request } = process.getBuiltinModule('https');
const url = new URL(process.env.AWS_ENDPOINT_URL);
function store(order) {
  const Item = Object.fromEntries(Object.entries(order).map(([name, it]) => [name, typeof it === 'number' ? { N: String(it) } : { S: it }]));
  const body = JSON.stringify({ TableName: process.env.ORDERS_TABLE, Item });
  const { headers } = aws4.sign({ host: url.host, service: 'dynamodb', region: process.env.AWS_REGION, body,
    headers: { 'content-type': 'application/x-amz-json-1.0', 'x-amz-target': 'DynamoDB_20120810.PutItem' } });
  return new Promise((resolve, reject) => request(url, { method: 'POST', headers }, (reply) =>
    reply.resume().on('end', () => reply.statusCode === 200 ? resolve() : reject(new Error(reply.statusMessage)))).on('error', reject).end(body));
}`,
};

const PLACE = `
async function place(request, store, logger) {
  const order = { id: crypto.randomUUID(), ...request };
  await store(order);
  logger.info({ id: order.id }, 'placed');
  return order;
}`;

const LOGGER = `${PLACE}
import pino from 'pino';
const logger = pino(pino.destination({ sync: true }));`;

const BEANS = `${PLACE}
import { createApplication } from 'beanboot/boot';
import { table } from 'beanboot/resources';
import { Logger } from 'beanboot/starters/logging';
const Orders = table('orders', { key: ['id'] });
const context = createApplication();`;

export interface Shape {
  readonly name: string;
  readonly libraries: readonly string[];
  /** What follows a store. */
  readonly byHand: string;
  readonly onBeanboot: string;
}

export const HTTP: Shape = {
  name: 'HTTP',
  libraries: ['hono', 'pino'],
  byHand: `${LOGGER}
import { Hono } from 'hono';
import { handle } from 'hono/aws-lambda';
export const handler = handle(new Hono().post('/orders', async (c) => c.json(await place(await c.req.json(), store, logger), 201)));`,
  onBeanboot: `${BEANS}
import { httpHandler, Route } from 'beanboot/starters/http';
context.bean(Route).factory([Orders, Logger], (orders, logger) => (app) =>
  app.post('/orders', async (c) => c.json(await place(await c.req.json(), orders.put, logger), 201)));
export const handler = httpHandler(context);
await handler.ready;`,
};

export const WORKER: Shape = {
  name: 'Worker',
  libraries: ['pino'],
  byHand: `${LOGGER}
export async function handler({ Records }) {
  const results = await Promise.allSettled(Records.map(async ({ body }) => place(JSON.parse(body), store, logger)));
  return { batchItemFailures: Records.filter((_, at) => results[at].reason).map(({ messageId }) => ({ itemIdentifier: messageId })) };
}`,
  onBeanboot: `${BEANS}
import { sqsHandler } from 'beanboot/lambda';
export const handler = sqsHandler(context, [Orders, Logger], ({ body }, orders, logger) => place(JSON.parse(body), orders.put, logger),
  { reportBatchItemFailures: true });
await handler.ready;`,
};
