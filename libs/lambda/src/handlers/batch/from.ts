import { BeanbootError } from '#environment';
import type { Feed, HandlerFacts } from '../../runtime/deployment.js';
import type { RecordSource } from '../../steps/validation/payload.js';

export interface FromOption<Via extends 'queue' | 'stream', Payload> {
  /** The resource whose events it handles. That gives the function its payloads, and a deployment its trigger. */
  readonly from: Feed<Via, Payload>;
}

const TAKES: Readonly<Record<RecordSource, readonly [via: string | undefined, advice: string]>> = {
  SQS: ['queue', "Give sqsHandler a queue, a topic, a bus's event or a bucket"],
  'DynamoDB stream': ['stream', 'Give dynamoDbStreamHandler a table'],
  Kinesis: [undefined, 'kinesisHandler takes none, so add its event source to the function'],
};

export function feedIn(options: { readonly from?: unknown }, source: RecordSource): HandlerFacts['feed'] {
  if (!('from' in options)) return;
  const { feed }: Pick<HandlerFacts, 'feed'> = Object(options.from);
  const [via, advice] = TAKES[source];
  if (via && feed?.via === via) return feed;
  const why = options.from === undefined ? 'If it is undefined, look for a circular import.' : 'A view is none.';
  throw new BeanbootError('INVALID_DEFINITION', `This handler cannot be fed by what its from names. ${advice}. ${why}`);
}
