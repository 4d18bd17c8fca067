import { inBatches, type Elements, type Entry, type Leftover } from '../batches.js';
import { refuseUnknown } from '../errors.js';
import { isLive } from './expiry.js';
import { identityOf, keyFrom } from './keys.js';
import type { Site } from './site.js';
import type { ReadOptions } from './types.js';
import { fromValues, type Values } from './values.js';
import { unprocessed } from './writes.js';

interface Wanted extends Entry {
  readonly key: Values;
}

interface BatchOutput {
  readonly Responses?: Readonly<Record<string, readonly Values[]>>;
  readonly UnprocessedKeys?: Readonly<Record<string, { readonly Keys: readonly Values[] }>>;
}

export async function get(site: Site, key: unknown, options: ReadOptions = {}): Promise<object | undefined> {
  refuseUnknown(options, ['consistent'], 'get()');
  const request = { TableName: site.name, Key: keyFrom(key, site.key, site.label), ...consistency(options) };
  const { Item } = await site.client.call<{ Item?: Values }>('GetItem', request);
  return Item && isLive(Item, site) ? fromValues(Item) : undefined;
}

export async function getAll(site: Site, keys: Elements<unknown>, options: ReadOptions = {}): Promise<object[]> {
  refuseUnknown(options, ['consistent'], 'getAll()');
  const { client, name, label } = site;
  const found = new Map<string | undefined, Values>();

  function prepare(given: unknown): Wanted {
    const key = keyFrom(given, site.key, label);
    // A hundred keys are far from a request's limit. DynamoDB hands back those whose items pass a reply's.
    return { key, identity: identityOf(key, site.key), bytes: 0 };
  }
  async function send(wanted: readonly Wanted[]): Promise<Leftover<Wanted>[]> {
    const { Responses = {}, UnprocessedKeys = {} } = await client.call<BatchOutput>('BatchGetItem', {
      RequestItems: { [name]: { Keys: wanted.map(({ key }) => key), ...consistency(options) } },
    });
    for (const item of Object.values(Responses).flat()) found.set(identityOf(item, site.key), item);
    return unprocessed(
      wanted,
      Object.values(UnprocessedKeys).flatMap(({ Keys }) => Keys.map((key) => identityOf(key, site.key))),
    );
  }

  const all = await inBatches(keys, prepare, {
    what: `keys for ${label}`,
    maxCount: 100,
    maxBytes: Infinity,
    signal: client.signal(),
    send,
  });
  return all
    .map(({ identity }) => found.get(identity))
    .filter((item): item is Values => !!item && isLive(item, site))
    .map(fromValues);
}

export function consistency({ consistent }: ReadOptions): object | undefined {
  return consistent ? { ConsistentRead: true } : undefined;
}
