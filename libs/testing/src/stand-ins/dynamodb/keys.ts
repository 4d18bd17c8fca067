// Works out the key of a table, from its settings or from the first request for it.
import type { TableSpec } from '../settings.js';
import type { Input, Item } from './dynalite.js';

const USUAL_PARTITION_KEYS = ['pk', 'PK', 'id'];
const USUAL_SORT_KEYS = ['sk', 'SK'];

/** The tables that a request names, each with the key that it shows, if it shows one. */
export function tablesIn(input: Input): [table: string, key: string[] | undefined][] {
  if (input.TableName) return [[input.TableName, keyIn(input)]];
  return Object.entries(input.RequestItems ?? {}).map(([table, requests]) => [
    table,
    keyIn(
      Array.isArray(requests) ? (requests[0]?.PutRequest ?? requests[0]?.DeleteRequest) : { Key: requests.Keys[0] },
    ),
  ]);
}

function keyIn({ Key, Item }: Input = {}): string[] | undefined {
  const typed = (item: Item, names: string[]): string[] =>
    names.map((name) => `${name}:${Object.keys(item[name] ?? {})[0]}`.replace(/:S$/, ''));
  const isSortKey = (name: string): number => Number(USUAL_SORT_KEYS.includes(name));
  if (Key)
    return typed(
      Key,
      Object.keys(Key).sort((a, b) => isSortKey(a) - isSortKey(b)),
    );

  const among = (names: string[]): string[] => names.filter((name) => Item?.[name]).slice(0, 1);
  const partition = among(USUAL_PARTITION_KEYS);
  if (Item && partition.length) return typed(Item, [...partition, ...among(USUAL_SORT_KEYS)]);
}

/** The input of `CreateTable`. */
export function definitionOf(table: string, { key, secondaryIndexes = {} }: TableSpec): object {
  const types = new Map<string, string>();
  const schemaOf = (parts: readonly string[]): object[] =>
    parts.map((part, at) => {
      const [, name = part, type = 'S'] = /^(.*):([SNB])$/.exec(part) ?? [];
      types.set(name, type);
      return { AttributeName: name, KeyType: at ? 'RANGE' : 'HASH' };
    });
  const secondary = Object.entries(secondaryIndexes).map(([IndexName, parts]) => ({
    IndexName,
    KeySchema: schemaOf(parts),
    Projection: { ProjectionType: 'ALL' },
  }));
  return {
    TableName: table,
    BillingMode: 'PAY_PER_REQUEST',
    KeySchema: schemaOf(key),
    GlobalSecondaryIndexes: secondary.length ? secondary : undefined,
    AttributeDefinitions: Array.from(types, ([AttributeName, AttributeType]) => ({ AttributeName, AttributeType })),
  };
}
