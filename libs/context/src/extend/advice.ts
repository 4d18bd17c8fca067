import { causesOf, errorOf, isError } from '#environment';
import type { Import } from '../define/import.js';
import { importable } from '../expand/walk.js';
import type { Adviser } from '../expand/expansion.js';

/**
 * Adds what to do next to the errors of a start or a build. `advise` is asked about the error and then about each of
 * its causes. The first answer from any advice wins, and one that throws is passed over.
 *
 * @example
 * advice((error) => (error.code === 'ECONNREFUSED' ? 'Check that redis.url points at a running server.' : undefined))
 */
export function advice(advise: (error: Error & { readonly code?: unknown }) => string | undefined): Import {
  const ask = (error: unknown): string | undefined => {
    try {
      return isError(error) ? advise(error) : undefined;
    } catch {
      return undefined;
    }
  };
  const adviser: Adviser = (error, cause, { secrets }) => {
    const text = [error, ...causesOf(cause)].map(ask).find(Boolean);
    if (!text) return;
    const advised = error.problems.map((problem, at) =>
      at ? problem : { ...problem, message: `${problem.message}\n  ${secrets.mask(text)}` },
    );
    return errorOf(advised, error.cause);
  };
  const hook = { order: 0, adviser };
  return importable((walk, site) => walk.hook(hook, site));
}
