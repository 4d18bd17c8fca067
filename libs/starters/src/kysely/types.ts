import type { Kysely } from 'kysely';
import { token, type Token } from 'beanboot';

/** Kysely, without a schema. */
export const Database: Token<Kysely<unknown>> = /* @__PURE__ */ token('kysely');

/** `Database` with the types of your tables. */
export function database<Tables>(): Token<Kysely<Tables>> {
  return Database as Token<unknown> as Token<Kysely<Tables>>;
}
