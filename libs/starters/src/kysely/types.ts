import type { Kysely } from 'kysely';
import type { Token } from 'beanboot';
import { starterType } from '../own.js';

/** Kysely, without a schema. */
export const Database: Token<Kysely<unknown>> = /* @__PURE__ */ starterType('kysely', 'kyselyAutoConfiguration');

/** `Database` with the types of your tables. */
export function database<Tables>(): Token<Kysely<Tables>> {
  return Database as Token<unknown> as Token<Kysely<Tables>>;
}
