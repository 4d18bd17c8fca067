import type {
  DynamoDBRecord,
  DynamoDBStreamEvent,
  KinesisStreamEvent,
  KinesisStreamRecord,
  SQSEvent,
  SQSRecord,
} from 'aws-lambda';
import type { Context, Dependency, InjectedAll } from '#context';
import { BeanbootError } from '#environment';
import type { LambdaHandler } from '../lambda-handler.js';
import { batchHandler, type BatchKind, type BatchOptions, type BatchResponse } from './batch-handler.js';

export interface SqsOptions extends BatchOptions<SQSRecord> {
  /** How many messages of a standard queue are under way at once. The default is 10. */
  readonly concurrency?: number;
}

/**
 * Handles each SQS message in a request scope of its own. A FIFO queue's messages go one at a time and stop at the
 * first failure. A message that failed or was not reached is never acknowledged.
 */
export function sqsHandler<const D extends readonly Dependency[]>(
  context: Context,
  dependencies: D,
  handle: (record: SQSRecord, ...beans: InjectedAll<D>) => unknown,
  options: SqsOptions = {},
): LambdaHandler<SQSEvent, BatchResponse> {
  const { concurrency = 10 } = options;
  if (!Number.isInteger(concurrency) || concurrency < 1) {
    throw new BeanbootError('INVALID_DEFINITION', `concurrency is ${concurrency}. Give a whole number from 1 up.`);
  }
  const kind: BatchKind<SQSRecord> = {
    name: 'SQS',
    idOf: (record) => record.messageId,
    paceOf: (records) => (records.some(isFifo) ? 'ordered' : concurrency),
  };
  return batchHandler(kind, context, dependencies, handle, options);
}

/** A group id alone is no sign: the fair queues among standard ones have it too. */
function isFifo(record: SQSRecord): boolean {
  return record.eventSourceARN?.endsWith('.fifo') || !!record.attributes?.SequenceNumber;
}

/** Handles each Kinesis record in a request scope of its own, in order, and stops at the first failure. */
export function kinesisHandler<const D extends readonly Dependency[]>(
  context: Context,
  dependencies: D,
  handle: (record: KinesisStreamRecord, ...beans: InjectedAll<D>) => unknown,
  options?: BatchOptions<KinesisStreamRecord>,
): LambdaHandler<KinesisStreamEvent, BatchResponse> {
  const kind: BatchKind<KinesisStreamRecord> = {
    name: 'Kinesis',
    idOf: (record) => record.kinesis?.sequenceNumber,
    paceOf: () => 'ordered',
  };
  return batchHandler(kind, context, dependencies, handle, options);
}

/** Handles each record of a DynamoDB stream in a request scope of its own, in order, and stops at the first failure. */
export function dynamoDbStreamHandler<const D extends readonly Dependency[]>(
  context: Context,
  dependencies: D,
  handle: (record: DynamoDBRecord, ...beans: InjectedAll<D>) => unknown,
  options?: BatchOptions<DynamoDBRecord>,
): LambdaHandler<DynamoDBStreamEvent, BatchResponse> {
  const kind: BatchKind<DynamoDBRecord> = {
    name: 'DynamoDB stream',
    idOf: (record) => record.dynamodb?.SequenceNumber,
    paceOf: () => 'ordered',
  };
  return batchHandler(kind, context, dependencies, handle, options);
}
