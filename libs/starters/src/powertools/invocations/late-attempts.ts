import type { BasePersistenceLayer } from '@aws-lambda-powertools/idempotency/persistence';
import type { Context as AwsContext } from 'aws-lambda';

/**
 * Past its deadline an attempt has lost its key, and a retry may hold that by now. Powertools would still delete or
 * overwrite the record. This is the store as one attempt is to see it.
 */
export function mindingRetries(
  store: BasePersistenceLayer,
  lambdaContext: Partial<AwsContext> | undefined,
): BasePersistenceLayer {
  const isLate = (): boolean => (lambdaContext?.getRemainingTimeInMillis?.() ?? 1) <= 0;

  const changed: Pick<BasePersistenceLayer, 'deleteRecord' | 'saveSuccess'> = {
    async deleteRecord(key) {
      if (!isLate()) await store.deleteRecord(key);
    },
    async saveSuccess(key, result) {
      const record = isLate() ? await store.getRecord(key).catch(unlessAbsent) : undefined;
      const isTaken =
        record?.getStatus() === 'COMPLETED' || (record?.inProgressExpiryTimestamp ?? 0) > Date.now() + SLACK_MS;
      if (!isTaken) await store.saveSuccess(key, result);
    },
  };
  return new Proxy(store, {
    get(_, name) {
      const member: unknown = Reflect.get(Object.hasOwn(changed, name) ? changed : store, name);
      return typeof member === 'function' ? member.bind(store) : member;
    },
  });
}

/** An attempt's own record expires a moment after its deadline, as Powertools reads the clock a moment later. */
const SLACK_MS = 5;

function unlessAbsent(error: Error): undefined {
  if (error.name !== 'IdempotencyItemNotFoundError') throw error;
}
