import { CurrentContext } from 'beanboot';
import { derivedType } from 'beanboot/starter-kit';
import { invalidDefinition, refuseUnknown } from '../errors.js';
import { addressOf, allow, deployed, labelOf, viewOf } from '../resource.js';
import { Checker, schemaIn } from '../schema.js';
import type { InputOf, OutputOf, Schema } from '../../standard-schema.js';
import { checkAction, deleteAction, putAction, updateAction } from './actions.js';
import { changeIn } from './changes.js';
import { get, getAll } from './gets.js';
import { layoutOf, shapeOf } from './layout.js';
import { query, scan } from './searches.js';
import { DynamoClients, type Site } from './site.js';
import { stage } from './transaction.js';
import type { Indexes, IndexPart, Key, KeyPart, KeyParts, NumberAttribute, Table, TableType } from './types.js';
import { put, putAll, remove, removeAll, update } from './writes.js';

type AnyItem = Record<string, unknown>;

/** An interface has no index signature, so only this takes one. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type AnyInput = Record<string, any>;

export interface TableOptions<S, K, X> {
  /** Checks each item that is written, and gives the types. It may be a union. */
  readonly schema?: S;
  /** The partition key, and perhaps a sort key. Add `:N` to a number and `:B` to bytes. */
  readonly key: K;
  /** The global secondary indexes, each with its key. They have all attributes. */
  readonly indexes?: X;
  /** The attribute that says when an item expires, in seconds since 1970. */
  readonly ttl?: NoInfer<NumberAttribute<OutputOf<S, AnyItem>>>;
}

/**
 * Declares a DynamoDB table, as a type that needs no definition. Its name on AWS is the setting `<name>.table`.
 *
 * @example
 * const Orders = table('orders', { schema: Order, key: ['id'], indexes: { byCustomer: ['customer', 'placedAt:N'] } });
 */
export function table<
  const K extends KeyParts<KeyPart<OutputOf<S, AnyItem>>>,
  S extends Schema | undefined = undefined,
  const X extends Indexes<IndexPart<OutputOf<S, AnyItem>>> = Record<never, never>,
>(
  name: string,
  options: TableOptions<S, K, X>,
): TableType<OutputOf<S, Key<AnyItem, K> & AnyItem>, K, X, InputOf<S, Key<AnyItem, K> & AnyInput>>;
export function table(name: string, options: TableOptions<Schema, KeyParts, Indexes>): object {
  const label = labelOf('table', name);
  refuseUnknown(options, ['schema', 'key', 'indexes', 'ttl'], `The ${label}`, invalidDefinition);
  const layout = layoutOf(label, options);
  const schema = schemaIn(options, label);

  const type = derivedType(
    label,
    [addressOf('table', name), DynamoClients, CurrentContext],
    ({ table: address }, connect, { environment }) =>
      connect(address, (client) =>
        tableAt({ ...layout, name: address, client, checker: new Checker(schema, label, environment) }),
      ),
    { scope: 'singleton', isAwaited: true },
  );
  const resource = { name, shape: shapeOf(layout), schema };
  const indexPaths = Array.from(layout.indexes.keys(), (index) => `/index/${index}`);
  deployed(type, resource, {
    read: [allow('dynamodb', ['GetItem', 'BatchGetItem']), allow('dynamodb', ['Query', 'Scan'], ['', ...indexPaths])],
    write: [allow('dynamodb', ['PutItem', 'UpdateItem', 'DeleteItem', 'BatchWriteItem', 'ConditionCheckItem'])],
  });
  return Object.assign(type, {
    feed: { via: 'stream', resource, read: (record: never) => [changeIn(record, label)] },
    read: viewOf(type, 'read', ['name', 'get', 'getAll', 'query', 'scan']),
    write: viewOf(type, 'write', ['name', 'put', 'update', 'delete', 'putAll', 'deleteAll', 'staged']),
  });
}

function tableAt(site: Site): Table<object, KeyParts, Indexes> {
  return {
    name: site.name,
    get: (key, options) => get(site, key, options),
    getAll: (keys, options) => getAll(site, keys, options),
    query: (key, options) => query(site, key, options),
    scan: (options) => scan(site, options),
    put: (item, options) => put(site, item, options),
    update: (key, changes, options) => update(site, key, changes, options),
    delete: (key, options) => remove(site, key, options),
    putAll: (items) => putAll(site, items),
    deleteAll: (keys) => removeAll(site, keys),
    staged: {
      put: (item, options) => stage(site, () => putAction(site, item, options)),
      update: (key, changes, options) => stage(site, () => updateAction(site, key, changes, options)),
      delete: (key, options) => stage(site, () => deleteAction(site, key, options)),
      check: (key, options) => stage(site, () => checkAction(site, key, options)),
    },
  };
}
