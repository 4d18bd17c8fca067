import type pg from 'pg';
import { token, type Token } from 'beanboot';

/** The `pg` connection pool. */
export const Pool: Token<pg.Pool> = /* @__PURE__ */ token('postgres pool');
