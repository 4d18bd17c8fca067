import type { DynamoDBRecord, KinesisStreamRecord, SQSRecord } from 'aws-lambda';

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

/** The bytes with which the Kinesis Producer Library begins a record that holds others. */
const AGGREGATED = 'f3899ac2';

/** What the sender of a record meant to send. With `unwrap`, that is what is inside the envelopes of SNS and EventBridge. */
export function payloadOf(
  record: unknown,
  source: RecordSource,
  unwrap: boolean,
  fromAttributes: (item: object) => unknown,
): Payload {
  if (source === 'DynamoDB stream') {
    const { NewImage, OldImage, Keys } = (record as DynamoDBRecord).dynamodb ?? {};
    // Middleware may have put an empty image in the place of one that is absent.
    const item = [NewImage, OldImage, Keys].find((it) => it && Object.keys(it).length) ?? {};
    // An item has its keys, and no plain key is an object. So a plain item cannot pass for one with types.
    return { value: hasTypes(item) ? fromAttributes(item) : item };
  }
  const payload = parsed(
    source === 'SQS' ? (record as SQSRecord).body : decoded((record as KinesisStreamRecord).kinesis.data),
  );
  return unwrap ? outOfSns(outOfEventBridge(outOfSns(payload))) : payload;
}

const TAGS = ['S', 'N', 'B', 'BOOL', 'NULL', 'M', 'L', 'SS', 'NS', 'BS'];

/** Whether each value still has its type, as in `{ id: { S: 'a' } }`. Middleware may have taken those off. */
function hasTypes(item: Readonly<Record<string, unknown>>): boolean {
  return Object.values(item).every((value) => {
    const names = Object.keys(typeof value === 'object' && value ? value : {});
    return names.length > 0 && names.every((name) => TAGS.includes(name));
  });
}

/** Middleware, such as middy's event normalizer, may have parsed it already. */
function parsed(text: unknown = ''): Payload {
  if (typeof text !== 'string') return { value: text };
  try {
    return { value: JSON.parse(text.replace(/^\uFEFF/, '')), text };
  } catch {
    return { value: text, text };
  }
}

function outOfSns(payload: Payload): Payload {
  const envelope = Object(payload.value);
  const { Type, TopicArn, Message } = envelope;
  return Type === 'Notification' && TopicArn && Message !== undefined ? { ...parsed(Message), envelope } : payload;
}

function outOfEventBridge(payload: Payload): Payload {
  const envelope = Object(payload.value);
  const { 'detail-type': type, source, detail } = envelope;
  return type !== undefined && source !== undefined && detail !== undefined ? { value: detail, envelope } : payload;
}

function decoded(data: unknown): unknown {
  const given = data instanceof Uint8Array ? Buffer.from(data) : typeof data === 'string' && fromBase64(data);
  if (!given && typeof data === 'string' && data.includes('\uFFFD')) {
    throw new Unreadable(
      'Its data is aggregated, compressed or binary, and middleware has garbled it into text. Remove that middleware.',
    );
  }
  if (!given) return data;
  if (given.toString('hex', 0, 4) === AGGREGATED) {
    throw new Unreadable(
      'It is aggregated: the Kinesis Producer Library has packed several records into it. Turn aggregation off there, or give the handler no schema and unpack it.',
    );
  }
  // CloudWatch Logs compresses what it sends.
  const bytes = given[0] === 0x1f && given[1] === 0x8b ? unzipped(given) : given;
  if (process.getBuiltinModule('buffer').isUtf8(bytes)) return bytes.toString();
  throw new Unreadable(
    'Its data is no UTF-8 text, or is a word that middleware has decoded already. To read it yourself, give the handler no schema.',
  );
}

/** Middleware may have decoded it already. Lambda always pads its Base64, whereas a test's event may not. */
function fromBase64(text: string): Buffer | undefined {
  const bytes = Buffer.from(text, 'base64');
  const padded = bytes.toString('base64');
  if (text === padded) return bytes;
  const isUnpadded = text === padded.replace(/=+$/, '') || text === bytes.toString('base64url');
  return isUnpadded && process.getBuiltinModule('buffer').isUtf8(bytes) ? bytes : undefined;
}

function unzipped(bytes: Buffer): Buffer {
  try {
    return process.getBuiltinModule('zlib').gunzipSync(bytes, { maxOutputLength: MAX_UNZIPPED_MB * 2 ** 20 });
  } catch {
    throw new Unreadable(`Its data is gzip that is damaged, or that holds more than ${MAX_UNZIPPED_MB} MB.`);
  }
}
