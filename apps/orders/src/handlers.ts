import { dynamoDbStreamHandler, kinesisHandler, sqsHandler } from 'beanboot/lambda';
import { httpHandler } from 'beanboot/starters/http';
import { Logger } from 'beanboot/starters/logging';
import { createOrdersContext } from './context.js';
import { Orders } from './orders.js';

const context = createOrdersContext();

// template.yaml enables ReportBatchItemFailures on each event source.
const batch = {
  reportBatchItemFailures: true,
  onError: (err: unknown): void => context.get(Logger).error({ err }, 'record failed'),
};

export const http = httpHandler(context);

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
