import type { DynamoDBRecord } from 'aws-lambda';
import { BeanbootError } from 'beanboot';
import type { Change, KeyParts } from './types.js';
import { fromValues, isPlain, type Values } from './values.js';

const TYPES = { INSERT: 'insert', MODIFY: 'modify', REMOVE: 'remove' } as const;

/** Its items are not checked, so an old one blocks no shard. */
export function changeIn({ eventName, dynamodb = {} }: DynamoDBRecord, label: string): Change<object, KeyParts> {
  const { Keys = {}, OldImage, NewImage } = dynamodb;
  const type = eventName && TYPES[eventName];
  if (!type || (type !== 'insert' && !OldImage) || (type !== 'remove' && !NewImage))
    throw new BeanbootError(
      'INVALID_EVENT',
      `This change of ${label} lacks its items. Give the table a stream of NEW_AND_OLD_IMAGES.`,
    );

  // Middleware may have taken the types off. No plain key is an object.
  const read = (item: object = {}): object => (Object.values(Keys).every(isPlain) ? fromValues(item as Values) : item);
  return {
    type,
    key: read(Keys),
    // A member that is undefined could not be part of an idempotency key.
    ...(type !== 'insert' && { before: read(OldImage) }),
    ...(type !== 'remove' && { after: read(NewImage) }),
  } as Change<object, KeyParts>;
}
