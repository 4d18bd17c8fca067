// DynamoDB takes days to delete an item that has expired. Until then, a table here treats it as absent.
import { invalidValue, quoted } from '../errors.js';
import type { Expressions } from './expressions.js';
import type { Layout } from './layout.js';
import type { Values } from './values.js';

/** DynamoDB never deletes an item whose time is longer ago than this. */
const MAX_AGE_SECONDS = 5 * 365 * 86_400;

/** In the year 5138, or in milliseconds in 1973. */
const MAX_SECONDS = 1e11;

function expiredTimes(): readonly [from: number, to: number] {
  const now = Math.floor(Date.now() / 1000);
  return [now - MAX_AGE_SECONDS, now];
}

export function isLive(item: Values, { ttl }: Layout): boolean {
  if (!ttl) return true;
  const [from, to] = expiredTimes();
  const time = Number(item[ttl]?.N);
  return !(time >= from && time <= to);
}

/** The condition that an item has expired, for a table with a `ttl`. */
export function expired(ttl: string): object {
  return { [ttl]: { between: expiredTimes() } };
}

/** The condition that there is no item, or only an expired one. */
export function absence({ key, ttl }: Layout, expressions: Expressions): string {
  const none = `attribute_not_exists(${expressions.name(key[0].name)})`;
  return ttl ? `${none} OR ${expressions.conditions(expired(ttl))}` : none;
}

export function presence(layout: Layout, expressions: Expressions): string {
  const some = `attribute_exists(${expressions.name(layout.key[0].name)})`;
  return layout.ttl ? `${some} AND ${unexpired(layout, expressions)}` : some;
}

/** It is empty for a table without a `ttl`. */
export function unexpired({ ttl }: Layout, expressions: Expressions): string {
  return ttl ? `NOT ${expressions.conditions(expired(ttl))}` : '';
}

/** DynamoDB would keep an item with such a time for ever. */
export function checkExpiry(values: Values, { ttl, label }: Layout): void {
  const value = ttl && Object.hasOwn(values, ttl) ? values[ttl] : undefined;
  if (!ttl || !value || value.NULL || Number(value.N) < MAX_SECONDS) return;
  throw invalidValue(
    `${quoted(ttl)} says when an item of ${label} expires, in seconds since 1970. Give a number such as Math.floor(Date.now() / 1000) + 3600.`,
  );
}
