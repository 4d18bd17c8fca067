import type { Resource } from 'beanboot/starter-kit';
import { invalidDefinition, quoted } from '../errors.js';
import type { KeyAttribute, KeySchema } from './keys.js';

/** What a table's declaration says of its attributes. */
export interface Layout {
  /** What errors call the table. */
  readonly label: string;
  readonly key: KeySchema;
  readonly indexes: ReadonlyMap<string, KeySchema>;
  readonly ttl: string | undefined;
}

interface Declared {
  readonly key: unknown;
  readonly indexes?: object;
  readonly ttl?: string;
}

export function layoutOf(label: string, { key, indexes = {}, ttl }: Declared): Layout {
  const layout: Layout = {
    label,
    key: keySchemaOf(key, label),
    indexes: new Map(
      Object.entries(indexes).map(([name, parts]) => [
        indexName(name, label),
        keySchemaOf(parts, `the index ${name} of ${label}`),
      ]),
    ),
    ttl,
  };
  if (ttl !== undefined && (typeof ttl !== 'string' || !ttl))
    throw invalidDefinition(`The ttl of ${label} is no name of an attribute. Give that of a number of seconds.`);

  const types = new Map<string, KeyAttribute['type']>(ttl ? [[ttl, 'N']] : []);
  for (const { name, type } of [layout.key, ...layout.indexes.values()].flat()) {
    if ((types.get(name) ?? type) !== type)
      throw invalidDefinition(
        `${quoted(name)} has two types in ${label}. Give it the same :N or :B wherever it is in a key.`,
      );
    types.set(name, type);
  }
  return layout;
}

export function shapeOf({ key, indexes, ttl }: Layout): Resource['shape'] {
  const plain = (schema: KeySchema): Omit<KeyAttribute, 'maxBytes'>[] =>
    schema.map(({ name, type }) => ({ name, type }));
  return {
    kind: 'table',
    key: plain(key),
    indexes: Object.fromEntries(Array.from(indexes, ([name, it]) => [name, plain(it)])),
    ttl,
  };
}

function indexName(name: string, label: string): string {
  if (/^[\w.-]{3,255}$/.test(name)) return name;
  throw invalidDefinition(
    `${quoted(name)} is no name for an index of ${label}. Use 3 to 255 letters, digits, dots, dashes and underscores.`,
  );
}

function keySchemaOf(parts: unknown, owner: string): KeySchema {
  const isTexts = Array.isArray(parts) && parts.every((part) => typeof part === 'string' && part);
  const [partition, sort, ...more] = isTexts ? parts.map(attributeOf) : [];
  if (partition && !more.length && partition.name !== sort?.name) return sort ? [partition, sort] : [partition];
  throw invalidDefinition(
    `The key of ${owner} has to be a list of one or two attributes, as in ['customer', 'placedAt:N']. For more, join them in one attribute.`,
  );
}

function attributeOf(part: string, at: number): KeyAttribute {
  const [, name = part, type = 'S'] = /^(.+):([SNB])$/s.exec(part) ?? [];
  return { name, type: type as KeyAttribute['type'], maxBytes: at ? 1024 : 2048 };
}
