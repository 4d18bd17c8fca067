// Makes the requests of single writes, which a call of their own and a transaction take alike.
import { invalidValue, limitExceeded, quoted, refuseUnknown } from '../errors.js';
import { absence, checkExpiry, presence, unexpired } from './expiry.js';
import { Expressions } from './expressions.js';
import { checked, keyFrom } from './keys.js';
import { withDigitsOf, withNearestNumbers } from './long-fractions.js';
import type { Site } from './site.js';
import { MAX_ITEM_BYTES, sizeOf } from './sizes.js';
import { fromValues, isPlain, toValues, type Values } from './values.js';

export interface Action {
  readonly kind: 'Put' | 'Update' | 'Delete' | 'ConditionCheck';
  readonly request: object;
  /** The key, and whatever else it writes. */
  readonly values: Values;
  /** What is so if its condition fails, worded to follow "because". */
  readonly ifUnmet: string;
}

export interface Options {
  readonly if?: object;
  readonly ifAbsent?: boolean;
  readonly create?: boolean;
  readonly unchecked?: boolean;
}

export interface Changes {
  readonly set?: object;
  readonly add?: object;
  readonly remove?: readonly string[];
}

const UNMET = 'the item does not meet the condition';
const ABSENT = 'there is no item with that key';

/** The schema's output, as DynamoDB is to have it. */
export function itemToStore(site: Site, given: unknown): Promise<{ readonly item: object; readonly values: Values }> {
  const shown = withNearestNumbers(given);
  return site.checker.whole(shown, 'item', (output) => {
    const item = withDigitsOf(given, shown, output);
    if (!isPlain(item)) throw invalidValue(`An item of ${site.label} has to be a plain object.`);
    const values = toValues(item);
    for (const attribute of site.key) checked(values[attribute.name], attribute, site.label);
    checkValues(site, values);
    return { item, values };
  });
}

function checkValues(site: Site, values: Values): void {
  for (const attribute of [...site.indexes.values()].flat()) {
    if (Object.hasOwn(values, attribute.name)) checked(values[attribute.name], attribute, `an index of ${site.label}`);
  }
  checkExpiry(values, site);
  const size = sizeOf(values);
  if (size > MAX_ITEM_BYTES)
    throw limitExceeded(
      `This item of ${site.label} has ${size} bytes, and DynamoDB allows ${MAX_ITEM_BYTES}. Keep what is large in a bucket.`,
    );
}

export async function putAction(
  site: Site,
  given: unknown,
  options: Options = {},
): Promise<Action & { readonly item: object }> {
  refuseUnknown(options, ['if', 'ifAbsent'], 'put()');
  if (options.ifAbsent && options.if)
    throw invalidValue('An absent item meets no condition. Give put() either ifAbsent or if.');
  const expressions = new Expressions();
  const ConditionExpression = options.ifAbsent ? absence(site, expressions) : expressions.conditions(options.if);
  const { item, values } = await itemToStore(site, given);
  const request = { TableName: site.name, Item: values, ...expressions.request({ ConditionExpression }) };
  return {
    kind: 'Put',
    request,
    values,
    item,
    ifUnmet: options.ifAbsent ? 'there is an item with that key already' : UNMET,
  };
}

export function deleteAction(site: Site, key: unknown, options: Options = {}): Action {
  refuseUnknown(options, ['if'], 'delete()');
  const values = keyFrom(key, site.key, site.label);
  const expressions = new Expressions();
  const ConditionExpression = expressions.conditions(options.if);
  return {
    kind: 'Delete',
    request: { TableName: site.name, Key: values, ...expressions.request({ ConditionExpression }) },
    values,
    ifUnmet: UNMET,
  };
}

/** Without a condition, it checks that the item is there. */
export function checkAction(site: Site, key: unknown, options: Options = {}): Action {
  refuseUnknown(options, ['if'], 'check()');
  const values = keyFrom(key, site.key, site.label);
  const expressions = new Expressions();
  const own = expressions.conditions(options.if);
  const request = {
    TableName: site.name,
    Key: values,
    ...expressions.request({ ConditionExpression: own || presence(site, expressions) }),
  };
  return { kind: 'ConditionCheck', request, values, ifUnmet: own ? UNMET : ABSENT };
}

export async function updateAction(site: Site, key: unknown, changes: Changes, options: Options = {}): Promise<Action> {
  refuseUnknown(options, ['if', 'create', 'unchecked'], 'update()');
  const Key = keyFrom(key, site.key, site.label);
  const { set, add, remove } = changesOf(site, changes);
  const values = { ...Key, ...set, ...add };
  checkValues(site, values);

  const expressions = new Expressions();
  const clauses = {
    SET: Object.entries(set).map(([name, value]) => `${expressions.name(name)} = ${expressions.value(value)}`),
    ADD: Object.entries(add).map(([name, value]) => `${expressions.name(name)} ${expressions.value(value)}`),
    REMOVE: remove.map((name) => expressions.name(name)),
  };
  const UpdateExpression = Object.entries(clauses)
    .flatMap(([verb, parts]) => (parts.length ? `${verb} ${parts.join(', ')}` : []))
    .join(' ');
  const own = expressions.conditions(options.if);
  const ConditionExpression = [options.create ? unexpired(site, expressions) : presence(site, expressions), own]
    .filter(Boolean)
    .join(' AND ');
  if (!options.unchecked) {
    // What the item is known to have tells a union which of its members is meant.
    const known = Object.entries(options.if ?? {}).filter(
      ([name, it]) => typeof it !== 'object' && !remove.includes(name),
    );
    const part = withNearestNumbers({ ...Object.fromEntries(known), ...changes.set, ...fromValues(Key) }) as object;
    await site.checker.members(part, [...Object.keys({ ...set, ...(options.create && Key) }), ...remove], 'change');
  }
  return {
    kind: 'Update',
    request: { TableName: site.name, Key, ...expressions.request({ UpdateExpression, ConditionExpression }) },
    values,
    ifUnmet: [options.create ? site.ttl && 'the item has expired' : ABSENT, own && UNMET].filter(Boolean).join(', or '),
  };
}

function changesOf(
  { key, label }: Site,
  changes: Changes,
): { readonly set: Values; readonly add: Values; readonly remove: readonly string[] } {
  refuseUnknown(changes, ['set', 'add', 'remove'], "update()'s change");
  const { set: toSet = {}, add: toAdd = {}, remove = [] } = changes;
  if (!isPlain(toSet) || !isPlain(toAdd) || !Array.isArray(remove) || remove.some((name) => typeof name !== 'string'))
    throw invalidValue('In a change, set and add are objects of attributes, and remove is a list of names.');
  const [set, add] = [toValues(toSet), toValues(toAdd)];

  const names = [...Object.keys(set), ...Object.keys(add), ...remove];
  if (!names.length)
    throw invalidValue(`This update of ${label} changes nothing. Give it something to set, add or remove.`);
  const seen = new Set<string>();
  for (const name of names) {
    if (key.some((it) => it.name === name))
      throw invalidValue(
        `${quoted(name)} is part of the key of ${label}, and cannot change. Put a new item, and delete this one.`,
      );
    if (seen.has(name)) throw invalidValue(`This update of ${label} changes ${quoted(name)} twice. Keep one.`);
    seen.add(name);
  }
  const [odd] = Object.entries(add).find(([, { N, SS, NS, BS }]) => !(N ?? SS ?? NS ?? BS)) ?? [];
  if (odd !== undefined)
    throw invalidValue(`What is added to ${quoted(odd)} has to be a number or a set. For anything else, use set.`);
  return { set, add, remove };
}
