import type { DynamoDBRecord, KinesisStreamRecord, SQSRecord } from 'aws-lambda';
import { fromAttributes } from './attributes.js';

export type RecordSource = 'SQS' | 'Kinesis' | 'DynamoDB stream';

export interface Payload {
  /** Text that is JSON has been parsed. */
  readonly value: unknown;
  /** As it was sent, if it was text. */
  readonly text?: string;
  /** What it was taken out of. */
  readonly envelope?: object;
}

/** Says why a record has no payload, and quotes nothing of it. */
export class Unreadable extends Error {}

const MAX_UNZIPPED_MB = 32;

/** What the sender of a record meant to send. With `unwrap`, that is what is inside the envelopes of SNS and EventBridge. */
export function payloadOf(record: unknown, source: RecordSource, unwrap: boolean): Payload {
  if (source === 'DynamoDB stream') {
    const { NewImage, OldImage, Keys } = (record as DynamoDBRecord).dynamodb ?? {};
    return { value: fromAttributes(NewImage ?? OldImage ?? Keys ?? {}) };
  }
  const text = source === 'SQS' ? (record as SQSRecord).body : textOf((record as KinesisStreamRecord).kinesis.data);
  const payload = parsed(text ?? '');
  return unwrap ? outOfSns(outOfEventBridge(outOfSns(payload))) : payload;
}

export function parsed(text: string): Payload {
  try {
    return { value: JSON.parse(text.replace(/^\uFEFF/, '')), text };
  } catch {
    return { value: text, text };
  }
}

function outOfSns(payload: Payload): Payload {
  const envelope = Object(payload.value);
  const { Type, TopicArn, Message } = envelope;
  return Type === 'Notification' && TopicArn && typeof Message === 'string'
    ? { ...parsed(Message), envelope }
    : payload;
}

function outOfEventBridge(payload: Payload): Payload {
  const envelope = Object(payload.value);
  const { 'detail-type': type, source, detail } = envelope;
  return type !== undefined && source !== undefined && detail !== undefined ? { value: detail, envelope } : payload;
}

function textOf(base64 = ''): string {
  const given = Buffer.from(base64, 'base64');
  // CloudWatch Logs compresses what it sends.
  const bytes = given[0] === 0x1f && given[1] === 0x8b ? unzipped(given) : given;
  if (process.getBuiltinModule('buffer').isUtf8(bytes)) return bytes.toString();
  throw new Unreadable('Its data is no UTF-8 text. To read the bytes yourself, give the handler no schema.');
}

function unzipped(bytes: Buffer): Buffer {
  try {
    return process.getBuiltinModule('zlib').gunzipSync(bytes, { maxOutputLength: MAX_UNZIPPED_MB * 2 ** 20 });
  } catch {
    throw new Unreadable(`Its data is gzip that is damaged, or that holds more than ${MAX_UNZIPPED_MB} MB.`);
  }
}
