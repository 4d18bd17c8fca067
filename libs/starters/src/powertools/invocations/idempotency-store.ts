import type { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import type { DynamoDBDocumentClient } from '@aws-sdk/lib-dynamodb';
import type { IdempotencyClaim, IdempotencyStore } from 'beanboot/starter-kit';
import { notInstalled } from '../../not-installed.js';
import { mindingRetries } from './late-attempts.js';

interface Settings {
  readonly table: string | undefined;
  readonly keyAttribute: string;
  readonly expiresAfter: number;
  readonly disabled: boolean;
}

/** Does the work unless its key is done, and gives what it gave then. Powertools takes the key back if it rejects. */
type Once = (work: () => Promise<string | undefined>) => Promise<string | undefined>;

export async function storeOn(client: DynamoDBDocumentClient, settings: Settings): Promise<IdempotencyStore> {
  const { table = '', keyAttribute, expiresAfter, disabled } = settings;
  if (disabled) return { isOff: true, claim: () => claimThrough((work) => work()) };
  if (expiresAfter < 1000) throw new RangeError('powertools.idempotency.expires-after is under a second. Raise it.');

  const { IdempotencyConfig, makeIdempotent } = await import('@aws-lambda-powertools/idempotency').catch(notInstalled);
  const { DynamoDBPersistenceLayer } = await import('@aws-lambda-powertools/idempotency/dynamodb').catch(notInstalled);
  // The document client passes plain commands on as they are.
  const awsSdkV3Client = client as unknown as DynamoDBClient;
  const stores = new Map<string | undefined, InstanceType<typeof DynamoDBPersistenceLayer>>();

  const claim: IdempotencyStore['claim'] = async ({ value, prefix: keyPrefix }, { context: lambdaContext }) => {
    // A store keeps the first prefix that it is given.
    const store =
      stores.get(keyPrefix) ??
      new DynamoDBPersistenceLayer({ tableName: table, keyAttr: keyAttribute, awsSdkV3Client });
    stores.set(keyPrefix, store);
    // A config holds the deadline of one invocation, after which work that was cut off can be done again.
    const config = new IdempotencyConfig({ expiresAfterSeconds: expiresAfter / 1000, lambdaContext });
    const persistenceStore = mindingRetries(store, lambdaContext);
    return claimThrough((work) =>
      makeIdempotent((_: unknown) => work(), { persistenceStore, config, keyPrefix })(value),
    );
  };
  return { claim };
}

/** Powertools wraps a function, whereas a claim lasts until it is told the outcome. So that function waits to be told. */
function claimThrough(once: Once): Promise<IdempotencyClaim> {
  return new Promise((resolve, reject) => {
    const stored: Promise<string | undefined> = once(
      () =>
        new Promise((finish, fail) =>
          resolve({
            isDone: false,
            async record(reply) {
              finish(reply);
              await stored;
            },
            async release() {
              const released = new Error('The key is released.');
              fail(released);
              await stored.catch((error) => error === released || Promise.reject(error));
            },
          }),
        ),
    );
    // If the work has not been called by then, an earlier delivery has done it, or still holds the key.
    stored.then((reply) => resolve({ isDone: true, reply }), reject);
  });
}
