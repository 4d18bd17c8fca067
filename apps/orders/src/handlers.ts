import type { DynamoDBRecord, KinesisStreamRecord, SQSRecord } from 'aws-lambda';
import { dynamoDbStreamHandler, kinesisHandler, lambdaRecord, sqsHandler, streamingHandler } from 'beanboot/lambda';
import { httpHandler } from 'beanboot/starters/http';
import { Logger } from 'beanboot/starters/logging';
import type { Logger as Pino } from 'pino';
import { createOrdersContext } from './context.js';
import { OrderRequest } from './order.js';
import { Orders } from './orders.js';
import { writeReceipts } from './receipts.js';

const context = createOrdersContext();

// Each event source of the stack and of the template has ReportBatchItemFailures.
const batch = { reportBatchItemFailures: true };
const Message = lambdaRecord<SQSRecord | KinesisStreamRecord>();

const place = (request: OrderRequest, orders: Orders, message: SQSRecord | KinesisStreamRecord): Promise<unknown> =>
  orders.place(request, 'kinesis' in message ? message.kinesis.sequenceNumber : message.messageId);
const logChange = ({ eventName, dynamodb }: DynamoDBRecord, logger: Pino): void =>
  logger.info({ change: eventName, keys: dynamodb?.Keys }, 'orders table changed');

export const http = httpHandler(context);
export const receipts = streamingHandler(context, [Orders], writeReceipts);
export const queue = sqsHandler(context, [Orders, Message], place, { ...batch, schema: OrderRequest });
export const stream = kinesisHandler(context, [Orders, Message], place, { ...batch, schema: OrderRequest });
export const audit = dynamoDbStreamHandler(context, [Logger], logChange, batch);

await http.ready;
