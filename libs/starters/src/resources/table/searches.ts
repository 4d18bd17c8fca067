import { invalidValue, quoted, refuseUnknown } from '../errors.js';
import { listing, type Listing, type Pager } from '../pages.js';
import { isLive } from './expiry.js';
import { Expressions, type Test } from './expressions.js';
import { consistency } from './gets.js';
import { asOneRange, keyTestsOf, passes } from './key-condition.js';
import { fits, textOf, type KeyAttribute, type KeySchema } from './keys.js';
import { decimalOf, isStorable } from './numbers.js';
import type { Site } from './site.js';
import { base64Of, bytesOf, fromValues, type Value, type Values } from './values.js';

export interface SearchOptions {
  readonly index?: string;
  readonly consistent?: boolean;
  readonly filter?: object;
  readonly reverse?: boolean;
}

interface Output {
  readonly Items?: readonly Values[];
  readonly LastEvaluatedKey?: Values;
}

/** DynamoDB takes no greater limit. */
const MAX_LIMIT = 2 ** 31 - 1;

export function query(site: Site, key: unknown, options: SearchOptions = {}): Listing<object> {
  return listing(() => {
    refuseUnknown(options, ['index', 'consistent', 'filter', 'reverse'], 'query()');
    const schema = keySearched(site, options);
    const inKey = schema.find(({ name }) => Object.hasOwn(options.filter ?? {}, name));
    if (inKey)
      throw invalidValue(
        `${quoted(inKey.name)} is part of the key that is queried, so it cannot be in the filter. Give it with the key.`,
      );
    const label = options.index ? `the index ${options.index} of ${site.label}` : site.label;
    return pagerOf(site, 'Query', keyTestsOf(key, schema, label), options);
  });
}

export function scan(site: Site, options: SearchOptions = {}): Listing<object> {
  return listing(() => {
    refuseUnknown(options, ['index', 'consistent', 'filter'], 'scan()');
    return pagerOf(site, 'Scan', [], options);
  });
}

function keySearched({ key, indexes, label }: Site, { index, consistent }: SearchOptions): KeySchema {
  const schema = index === undefined ? key : indexes.get(index);
  if (!schema)
    throw invalidValue(`The declaration of ${label} has no index ${quoted(String(index))}. Add it to its indexes.`);
  if (index && consistent)
    throw invalidValue(`The index ${index} of ${label} is global, and has no consistent reads. Read the table itself.`);
  return schema;
}

function pagerOf(
  site: Site,
  operation: 'Query' | 'Scan',
  keyTests: readonly Test[],
  options: SearchOptions,
): Pager<Values, object> {
  // In an index, many items can have one key.
  const placeAttributes = [
    ...new Map([...keySearched(site, options), ...site.key].map((it) => [it.name, it])).values(),
  ];
  const asked = asOneRange(keyTests);
  const isWanted = (item: Values): boolean => isLive(item, site) && (asked === keyTests || passes(item, keyTests));
  const expressions = new Expressions();
  const request = {
    TableName: site.name,
    ...(options.index && { IndexName: options.index }),
    ...(options.reverse && { ScanIndexForward: false }),
    ...consistency(options),
    ...expressions.request({
      KeyConditionExpression: expressions.all(asked),
      FilterExpression: expressions.conditions(options.filter),
    }),
  };

  return {
    async fetch(from, wanted) {
      const { Items = [], LastEvaluatedKey } = await site.client.call<Output>(operation, {
        ...request,
        ...(!!from && { ExclusiveStartKey: from }),
        ...(wanted && { Limit: Math.min(wanted, MAX_LIMIT) }),
      });
      const hasMore = !!Object.keys(LastEvaluatedKey ?? {}).length;
      return { found: Items.filter(isWanted), next: hasMore && LastEvaluatedKey };
    },
    read: fromValues,
    placeOf: (item) => placeAttributes.map(({ name }) => textOf(item[name])),
    startAfter(place) {
      const values = placeAttributes.map(
        (attribute, at) => [attribute.name, valueIn(place[at] ?? '', attribute)] as const,
      );
      if (place.length !== values.length || values.some(([, value]) => !value)) return;
      const start = Object.fromEntries(values) as Values;
      return passes(start, keyTests) ? start : undefined;
    },
  };
}

/** A cursor's text as a key's value, if it can be one. */
function valueIn(text: string, attribute: KeyAttribute): Value | undefined {
  const { type } = attribute;
  const decimal = type === 'N' && decimalOf(text);
  const value: Value = type === 'B' ? { B: bytesOf(Buffer.from(text, 'base64')) } : { [type]: text };
  const isWellFormed = value.B ? base64Of(value.B) === text : type === 'S' || (!!decimal && isStorable(decimal));
  return isWellFormed && fits(value, attribute) ? value : undefined;
}
