import { dynamoDbStreamHandler, kinesisHandler, sqsHandler, streamingHandler } from 'beanboot/lambda';
import { httpHandler } from 'beanboot/starters/http';
import { Logger } from 'beanboot/starters/logging';
import { createOrdersContext } from './context.js';
import { Orders, RefusedOrder } from './orders.js';
import { writeReceipts } from './receipts.js';

const context = createOrdersContext();

// template.yaml enables ReportBatchItemFailures on each event source.
const batch = {
  reportBatchItemFailures: true,
  onError(err: unknown): void {
    if (err instanceof RefusedOrder) context.get(Logger).warn({ reason: err.message }, 'order refused');
    else context.get(Logger).error({ err }, 'record failed');
  },
};

export const http = httpHandler(context);

export const receipts = streamingHandler(context, [Orders], writeReceipts);

export const queue = sqsHandler(
  context,
  [Orders],
  ({ body, messageId }, orders) => orders.place(body, messageId),
  batch,
);

export const stream = kinesisHandler(
  context,
  [Orders],
  ({ kinesis }, orders) => orders.place(Buffer.from(kinesis.data, 'base64').toString(), kinesis.sequenceNumber),
  batch,
);

export const audit = dynamoDbStreamHandler(
  context,
  [Logger],
  ({ eventName, dynamodb }, logger) => logger.info({ change: eventName, keys: dynamodb?.Keys }, 'orders table changed'),
  batch,
);

await http.ready;
