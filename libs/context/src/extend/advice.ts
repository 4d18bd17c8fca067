import { causesOf, errorOf, isError, redact, type BeanbootError } from '#environment';
import { importable, type Import } from '../define/import.js';
import type { Hook } from '../expand/expansion.js';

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
  const run: Hook['run'] = (plan) => {
    const earlier = plan.advise;
    plan.advise = (error, cause): BeanbootError | undefined => {
      const advised = earlier?.(error, cause);
      const text = advised ? undefined : [error, ...causesOf(cause)].map(ask).find(Boolean);
      if (!text) return advised;
      const [first, ...others] = error.problems;
      const message = `${first!.message}\n  ${redact(text, plan.environment!.secrets)}`;
      return errorOf([{ code: error.code, message }, ...others], error.cause);
    };
  };
  const hook = { stage: 'advice', order: 0, run } as const;
  return importable((expansion, site) => expansion.hook(hook, site));
}
