// The `beanboot/resources` entry.
export type { BatchError } from './batches.js';
export { bucket } from './bucket/bucket.js';
export type {
  Bucket,
  BucketEvent,
  BucketReader,
  BucketType,
  BucketWriter,
  ListedFile,
  StoredFile,
} from './bucket/types.js';
export { bus, type Bus, type BusEvent, type BusEventType } from './messages/bus.js';
export type { Attributes } from './messages/options.js';
export { queue, type Queue, type QueueType } from './messages/queue.js';
export { topic, type Topic, type TopicType } from './messages/topic.js';
export type { Listing, Page } from './pages.js';
export { table } from './table/table.js';
export { transactWrite } from './table/transaction.js';
export type {
  Change,
  Changes,
  Conditions,
  Key,
  KeyCondition,
  Staged,
  Table,
  TableReader,
  TableType,
  TableWriter,
} from './table/types.js';
export type { AwsError } from './transport/aws-error.js';
