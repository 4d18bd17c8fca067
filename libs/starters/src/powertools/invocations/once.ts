import type { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import type { DynamoDBDocumentClient } from '@aws-sdk/lib-dynamodb';
import type { Delivery, Handling } from '#idempotency';
import { BeanbootError } from 'beanboot';
import { notInstalled } from '../../not-installed.js';
import { hashable, prefixChooser } from './idempotency-key.js';
import { mindingRetries } from './late-attempts.js';

interface Settings {
  readonly table: string | undefined;
  readonly keyAttribute: string;
  readonly expiresAfter: number;
  readonly disabled: boolean;
}

/** Does `work` unless its key is done, and gives what it gave then. Powertools takes the key back if it rejects. */
type Once = (delivery: Delivery, work: () => Promise<string | undefined>) => Promise<string | undefined>;

export async function onceFor(
  client: DynamoDBDocumentClient,
  settings: Settings,
): Promise<(delivery: Delivery) => Handling> {
  const { table = '', keyAttribute, expiresAfter, disabled } = settings;
  if (disabled) return ({ work }) => ({ reply: Promise.resolve().then(work), recorded: async () => {} });
  if (expiresAfter < 1000) throw new RangeError('powertools.idempotency.expires-after is under a second. Raise it.');

  const { IdempotencyConfig, makeIdempotent } = await import('@aws-lambda-powertools/idempotency').catch(notInstalled);
  const { DynamoDBPersistenceLayer } = await import('@aws-lambda-powertools/idempotency/dynamodb').catch(notInstalled);
  // The document client passes plain commands on as they are.
  const awsSdkV3Client = client as unknown as DynamoDBClient;
  const stores = new Map<string | undefined, InstanceType<typeof DynamoDBPersistenceLayer>>();

  const prefixFor = prefixChooser();

  const once: Once = async (delivery, work) => {
    const { lambdaContext } = delivery;
    const keyPrefix = prefixFor(delivery);
    // A store keeps the first prefix that it is given.
    const store =
      stores.get(keyPrefix) ??
      new DynamoDBPersistenceLayer({ tableName: table, keyAttr: keyAttribute, awsSdkV3Client });
    stores.set(keyPrefix, store);
    // A config holds the deadline of one invocation, after which work that was cut off can be done again.
    const config = new IdempotencyConfig({ expiresAfterSeconds: expiresAfter / 1000, lambdaContext });
    const persistenceStore = mindingRetries(store, lambdaContext);
    return makeIdempotent((_: unknown) => work(), { persistenceStore, config, keyPrefix })(hashable(delivery));
  };
  return (delivery) => handle(delivery, once);
}

/** The reply goes out as soon as there is one, but the work counts as done only when its scope has closed well. */
function handle(delivery: Delivery, once: Once): Handling {
  let outcome: 'working' | 'replied' | { readonly error: unknown } | undefined;
  let answer: (reply: unknown) => void = () => {};
  const answered = new Promise((resolve) => (answer = resolve));

  const stored = once(delivery, async () => {
    outcome = 'working';
    try {
      const reply = await delivery.work();
      const text = delivery.keepsReply ? keepable(reply) : undefined;
      outcome = 'replied';
      answer(reply);
      await delivery.served;
      return text;
    } catch (error) {
      outcome = { error };
      throw error;
    }
  });
  const earlier = stored.then(
    (text) => (outcome ? undefined : replyFrom(text)),
    // Powertools puts an error of its own in place of what is no Error, or if it cannot take the key back.
    (error) => Promise.reject(typeof outcome === 'object' ? outcome.error : error),
  );
  return {
    reply: Promise.race([answered, earlier]),
    async recorded() {
      // An interceptor has answered without waiting for the work, or the caller has the failure already.
      if (outcome === 'working' || !outcome) return;
      await earlier.catch((error) => (typeof outcome === 'object' ? undefined : Promise.reject(error)));
    },
  };
}

/** It leaves room for the rest of DynamoDB's 400 KB. */
const MAX_REPLY_BYTES = 390_000;

/** No JSON is empty. */
const NOT_KEPT = '';

/** The work is done even if its reply cannot be kept. */
function keepable(reply: unknown): string | undefined {
  try {
    const text = JSON.stringify(reply);
    return Buffer.byteLength(text ?? '') > MAX_REPLY_BYTES ? NOT_KEPT : text;
  } catch {
    return NOT_KEPT;
  }
}

function replyFrom(text: string | undefined): unknown {
  if (text !== NOT_KEPT) return text === undefined ? text : JSON.parse(text);
  throw new BeanbootError(
    'LIMIT_EXCEEDED',
    'This work is done already, but its reply was not kept. A reply has to be JSON of at most 390 KB.',
  );
}
