import type {
  DynamoDBRecord,
  DynamoDBStreamEvent,
  KinesisStreamEvent,
  KinesisStreamRecord,
  SQSEvent,
  SQSRecord,
} from 'aws-lambda';
import type { Context, Dependency, InjectedAll } from '#context';
import { BeanbootError, type Bound, type StandardSchema } from '#environment';
import type { LambdaHandler } from '../lambda-handler.js';
import {
  batchHandler,
  type AllOptions,
  type BatchKind,
  type BatchOptions,
  type OnceOptions,
  type PayloadOptions,
} from './batch-handler.js';
import type { BatchResponse } from './batch-response.js';
import type { FromOption } from './from.js';
import type { TumblingWindow } from './tumbling-window.js';

export interface SqsOptions extends BatchOptions<SQSRecord> {
  /** How many messages of a standard queue are under way at once. The default is 10. */
  readonly concurrency?: number;
  /** What a failure on a FIFO queue stops: the rest of the batch, which is the default, or only its own message group. */
  readonly failureStops?: 'batch' | 'group';
}

export interface StreamOptions<R, Beans extends readonly unknown[] = []> extends BatchOptions<R> {
  /** Called when a tumbling window ends, once all its records are done. It has a scope of its own, without a record. */
  onWindowEnd?(window: TumblingWindow, ...beans: Beans): unknown;
}

const ALL_IN_ORDER = { groupOf: () => 'all' };

/** With `from`, the function gets each of a resource's messages or events. A `schema` takes the place of the resource's. */
export function sqsHandler<
  const D extends readonly Dependency[],
  Payload,
  S extends StandardSchema | undefined = undefined,
>(
  context: Context,
  dependencies: D,
  handle: (payload: NoInfer<S extends StandardSchema ? Bound<S> : Payload>, ...beans: InjectedAll<D>) => unknown,
  options: SqsOptions &
    FromOption<'queue', Payload> &
    Partial<PayloadOptions<S>> &
    OnceOptions<NoInfer<S extends StandardSchema ? Bound<S> : Payload>>,
): LambdaHandler<SQSEvent, BatchResponse>;
/** With a schema, the function gets each record's payload, as the schema gives it. */
export function sqsHandler<const D extends readonly Dependency[], S extends StandardSchema>(
  context: Context,
  dependencies: D,
  handle: (payload: Bound<S>, ...beans: InjectedAll<D>) => unknown,
  options: SqsOptions & PayloadOptions<S> & OnceOptions<Bound<S>>,
): LambdaHandler<SQSEvent, BatchResponse>;
/**
 * Handles each SQS message in a request scope of its own. A FIFO queue's messages go one at a time and stop at the
 * first failure. A message that failed or was not reached is never acknowledged.
 */
export function sqsHandler<const D extends readonly Dependency[]>(
  context: Context,
  dependencies: D,
  handle: (record: SQSRecord, ...beans: InjectedAll<D>) => unknown,
  options?: SqsOptions & OnceOptions<SQSRecord> & { readonly schema?: undefined },
): LambdaHandler<SQSEvent, BatchResponse>;
export function sqsHandler(
  context: Context,
  dependencies: readonly Dependency[],
  handle: (given: never, ...beans: never) => unknown,
  options: SqsOptions & AllOptions<SQSRecord> = {},
): LambdaHandler<SQSEvent, BatchResponse> {
  const { concurrency = 10, failureStops = 'batch' } = options;
  if (!Number.isInteger(concurrency) || concurrency < 1) {
    throw new BeanbootError('INVALID_DEFINITION', `concurrency is ${concurrency}. Give a whole number from 1 up.`);
  }
  if (failureStops !== 'batch' && failureStops !== 'group') {
    throw new BeanbootError('INVALID_DEFINITION', `failureStops is ${failureStops}. Give 'batch' or 'group'.`);
  }
  const inOrder = failureStops === 'group' ? { groupOf: groupOfMessage } : ALL_IN_ORDER;
  const kind: BatchKind<SQSRecord> = {
    name: 'SQS',
    idOf: (record) => record.messageId,
    paceOf: (records) => (records.some(isFifo) ? inOrder : { concurrency }),
  };
  return batchHandler(kind, context, dependencies, handle, options);
}

function groupOfMessage(record: SQSRecord): string | undefined {
  return record.attributes?.MessageGroupId;
}

/** A group id alone is no sign: the fair queues among standard ones have it too. */
function isFifo(record: SQSRecord): boolean {
  return record.eventSourceARN?.endsWith('.fifo') || !!record.attributes?.SequenceNumber;
}

/** With a schema, the function gets each record's payload, as the schema gives it. */
export function kinesisHandler<const D extends readonly Dependency[], S extends StandardSchema>(
  context: Context,
  dependencies: D,
  handle: (payload: Bound<S>, ...beans: InjectedAll<D>) => unknown,
  options: StreamOptions<KinesisStreamRecord, InjectedAll<D>> & PayloadOptions<S> & OnceOptions<Bound<S>>,
): LambdaHandler<KinesisStreamEvent, BatchResponse>;
/** Handles each Kinesis record in a request scope of its own, in order, and stops at the first failure. */
export function kinesisHandler<const D extends readonly Dependency[]>(
  context: Context,
  dependencies: D,
  handle: (record: KinesisStreamRecord, ...beans: InjectedAll<D>) => unknown,
  options?: StreamOptions<KinesisStreamRecord, InjectedAll<D>> &
    OnceOptions<KinesisStreamRecord> & { readonly schema?: undefined },
): LambdaHandler<KinesisStreamEvent, BatchResponse>;
export function kinesisHandler(
  context: Context,
  dependencies: readonly Dependency[],
  handle: (given: never, ...beans: never) => unknown,
  options: AllOptions<KinesisStreamRecord> = {},
): LambdaHandler<KinesisStreamEvent, BatchResponse> {
  const kind: BatchKind<KinesisStreamRecord> = {
    name: 'Kinesis',
    idOf: (record) => record.kinesis?.sequenceNumber,
    identityOf: (record) => [record.eventSourceARN, record.eventID, record.kinesis.sequenceNumber],
    paceOf: () => ALL_IN_ORDER,
  };
  return batchHandler(kind, context, dependencies, handle, options);
}

/** With `from`, the function gets each change of a table. */
export function dynamoDbStreamHandler<const D extends readonly Dependency[], Change>(
  context: Context,
  dependencies: D,
  handle: (change: NoInfer<Change>, ...beans: InjectedAll<D>) => unknown,
  options: StreamOptions<DynamoDBRecord, InjectedAll<D>> &
    FromOption<'stream', Change> &
    OnceOptions<NoInfer<Change>> & { readonly schema?: undefined },
): LambdaHandler<DynamoDBStreamEvent, BatchResponse>;
/** With a schema, the function gets each record's payload, as the schema gives it. */
export function dynamoDbStreamHandler<const D extends readonly Dependency[], S extends StandardSchema>(
  context: Context,
  dependencies: D,
  handle: (payload: Bound<S>, ...beans: InjectedAll<D>) => unknown,
  options: StreamOptions<DynamoDBRecord, InjectedAll<D>> & PayloadOptions<S> & OnceOptions<Bound<S>>,
): LambdaHandler<DynamoDBStreamEvent, BatchResponse>;
/** Handles each record of a DynamoDB stream in a request scope of its own, in order, and stops at the first failure. */
export function dynamoDbStreamHandler<const D extends readonly Dependency[]>(
  context: Context,
  dependencies: D,
  handle: (record: DynamoDBRecord, ...beans: InjectedAll<D>) => unknown,
  options?: StreamOptions<DynamoDBRecord, InjectedAll<D>> &
    OnceOptions<DynamoDBRecord> & { readonly schema?: undefined },
): LambdaHandler<DynamoDBStreamEvent, BatchResponse>;
export function dynamoDbStreamHandler(
  context: Context,
  dependencies: readonly Dependency[],
  handle: (given: never, ...beans: never) => unknown,
  options: AllOptions<DynamoDBRecord> = {},
): LambdaHandler<DynamoDBStreamEvent, BatchResponse> {
  const kind: BatchKind<DynamoDBRecord> = {
    name: 'DynamoDB stream',
    idOf: (record) => record.dynamodb?.SequenceNumber,
    identityOf: (record) => [record.eventSourceARN, record.eventID, record.dynamodb?.SequenceNumber],
    paceOf: () => ALL_IN_ORDER,
  };
  return batchHandler(kind, context, dependencies, handle, options);
}
