import { inBatches, type Elements, type Entry, type Leftover } from '../batches.js';
import type { AwsError } from '../transport/aws-error.js';
import {
  deleteAction,
  itemToStore,
  putAction,
  updateAction,
  type Action,
  type Changes,
  type Options,
} from './actions.js';
import { conditionFailed, whyRefused } from './condition-failed.js';
import { expired } from './expiry.js';
import { identityOf, keyFrom } from './keys.js';
import type { Site } from './site.js';
import { fromValues, type Values } from './values.js';

/** Of a request's 16 MB. */
const MAX_BATCH_BYTES = 15_000_000;

interface WriteRequest {
  readonly PutRequest?: { readonly Item: Values };
  readonly DeleteRequest?: { readonly Key: Values };
}

interface Write extends Entry {
  readonly request: WriteRequest;
}

export async function put(site: Site, given: unknown, options?: Options): Promise<object> {
  const action = await putAction(site, given, options);
  try {
    await site.client.call('PutItem', {
      ...action.request,
      ...(options?.ifAbsent && { ReturnValuesOnConditionCheckFailure: 'ALL_OLD' }),
    });
  } catch (error) {
    if (!hasMetItself(error as AwsError, action.values)) throw explained(error as AwsError, action, site);
  }
  return action.item;
}

/** If the reply to an attempt is lost, the next one finds that attempt's item. */
function hasMetItself({ mayBeDone, Item }: AwsError & { readonly Item?: Values }, values: Values): boolean {
  return (
    !!mayBeDone && !!Item && process.getBuiltinModule('util').isDeepStrictEqual(fromValues(Item), fromValues(values))
  );
}

export async function update(site: Site, key: unknown, changes: Changes, options?: Options): Promise<object> {
  try {
    return await updateOnce(site, key, changes, options);
  } catch (error) {
    if (!site.ttl || !options?.create || !isUnmet(error)) throw error;
    // An expired item may be in the way, and a new one must have nothing of it.
    await remove(site, key, { if: expired(site.ttl) }).catch(
      (it) => it.code === 'CONDITION_FAILED' || Promise.reject(it),
    );
    return updateOnce(site, key, changes, options);
  }
}

function isUnmet(error: unknown): boolean {
  const { code, mayBeDone } = Object(error);
  return code === 'CONDITION_FAILED' && !mayBeDone;
}

async function updateOnce(site: Site, key: unknown, changes: Changes, options?: Options): Promise<object> {
  const action = await updateAction(site, key, changes, options);
  const { Attributes = {} } = await site.client
    .call<{ Attributes?: Values }>('UpdateItem', { ...action.request, ReturnValues: 'ALL_NEW' })
    .catch((error) => Promise.reject(explained(error, action, site)));
  return fromValues(Attributes);
}

export async function remove(site: Site, key: unknown, options?: Options): Promise<void> {
  const action = deleteAction(site, key, options);
  await site.client.call('DeleteItem', action.request).catch((error) => Promise.reject(explained(error, action, site)));
}

function explained(error: AwsError, action: Action, { label }: Site): Error {
  if (error.name !== 'ConditionalCheckFailedException') return error;
  // A log of the error would have the stored item.
  Reflect.deleteProperty(error, 'Item');
  const doubt = error.mayBeDone ? ' An earlier attempt got no answer, and may be what has changed the item.' : '';
  return conditionFailed(whyRefused(action, label) + doubt, error, { mayBeDone: !!error.mayBeDone });
}

export function putAll(site: Site, items: Elements<unknown>): Promise<void> {
  return writeAll(site, items, 'items', async (item) => ({
    PutRequest: { Item: (await itemToStore(site, item)).values },
  }));
}

export function removeAll(site: Site, keys: Elements<unknown>): Promise<void> {
  return writeAll(site, keys, 'keys', async (key) => ({ DeleteRequest: { Key: keyFrom(key, site.key, site.label) } }));
}

async function writeAll(
  site: Site,
  elements: Elements<unknown>,
  noun: string,
  requestFor: (element: unknown) => Promise<WriteRequest>,
): Promise<void> {
  const { client, name, key, label } = site;
  // DynamoDB refuses a whole batch that has a key twice.
  const identityIn = ({ PutRequest, DeleteRequest }: WriteRequest): string =>
    identityOf(PutRequest?.Item ?? DeleteRequest?.Key ?? {}, key);

  async function prepare(element: unknown): Promise<Write> {
    const request = await requestFor(element);
    return { request, identity: identityIn(request), bytes: Buffer.byteLength(JSON.stringify(request)) };
  }
  async function send(writes: readonly Write[]): Promise<Leftover<Write>[]> {
    const { UnprocessedItems = {} } = await client.call<{ UnprocessedItems?: Record<string, WriteRequest[]> }>(
      'BatchWriteItem',
      {
        RequestItems: { [name]: writes.map(({ request }) => request) },
      },
    );
    return unprocessed(writes, Object.values(UnprocessedItems).flat().map(identityIn));
  }
  await inBatches(elements, prepare, {
    what: `${noun} for ${label}`,
    maxCount: 25,
    maxBytes: MAX_BATCH_BYTES,
    signal: client.signal(),
    send,
  });
}

/** The entries that DynamoDB has handed back, by their identities. */
export function unprocessed<E extends Entry>(
  entries: readonly E[],
  identities: readonly (string | undefined)[],
): Leftover<E>[] {
  const left = entries.filter(({ identity }) => identities.includes(identity));
  if (!left.length) return [];
  const error = Object.assign(
    new Error("DynamoDB has left it unprocessed, time after time. Slow down, or raise the table's capacity."),
    { name: 'Unprocessed' },
  );
  return left.map((entry) => ({ entry, error, mayPassLater: true }));
}
