import type pg from 'pg';
import type { Token } from 'beanboot';
import { starterType } from '../own.js';

/** The `pg` connection pool. */
export const Pool: Token<pg.Pool> = /* @__PURE__ */ starterType('postgres pool', 'postgresAutoConfiguration');
