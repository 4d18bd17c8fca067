import type { S3EventRecord, SQSRecord } from 'aws-lambda';
import { BeanbootError } from 'beanboot';
import { outOfSns, parsed } from '../messages/received.js';
import { decodedKey } from './list.js';
import type { BucketEvent } from './types.js';

/** The events of a notification that has come through a queue. S3's test at setup has none. */
export function eventsIn({ body }: SQSRecord, label: string): BucketEvent[] {
  const { Event, Records } = Object(outOfSns(parsed(body)));
  if (Event === 's3:TestEvent') return [];
  if (!Array.isArray(Records) || !Records.every((it) => typeof it?.s3?.object?.key === 'string' && it.eventName))
    throw new BeanbootError(
      'INVALID_EVENT',
      `This message is no notification of ${label}. Have S3 notify the queue itself.`,
    );

  return (Records as S3EventRecord[]).map(({ eventName, s3: { object } }) => ({
    type: /ObjectCreated/.test(eventName)
      ? 'created'
      : /ObjectRemoved|LifecycleExpiration/.test(eventName)
        ? 'removed'
        : 'other',
    // Middleware that has parsed the body has decoded the key too.
    key: typeof body === 'string' ? decodedKey(object.key) : object.key,
    size: object.size,
    sequencer: object.sequencer,
  }));
}
