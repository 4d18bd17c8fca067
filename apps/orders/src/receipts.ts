import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { writeHttpHead, type ResponseStream } from 'beanboot/lambda';
import type { Orders } from './orders.js';

const MAX_IDS = 100;

/** Streams the orders in `?ids=a,b`, a line of JSON each, as they are found. */
export async function writeReceipts(
  event: APIGatewayProxyEventV2,
  stream: ResponseStream,
  orders: Orders,
): Promise<void> {
  const ids = event.queryStringParameters?.ids?.split(',') ?? [];
  if (!ids.length || ids.length > MAX_IDS) {
    writeHttpHead(stream, { statusCode: 400, headers: { 'content-type': 'application/json' } });
    stream.end(JSON.stringify({ error: `Name from 1 to ${MAX_IDS} orders, as ?ids=a,b` }));
    return;
  }
  writeHttpHead(stream, { statusCode: 200, headers: { 'content-type': 'application/x-ndjson' } });
  for (const id of ids) {
    const order = await orders.find(id).catch((cause) => {
      throw new Error(`Order ${id} could not be read`, { cause });
    });
    if (order) stream.write(`${JSON.stringify(order)}\n`);
  }
  stream.end();
}
