import { builtIn, token, type Token } from '#conditions';
import type { EntryScope } from '#context';
import { BeanbootError } from '#environment';
import { ORDER, type Invocation, type Step } from '../pipeline/types.js';

/**
 * Runs around each invocation. `next` gives the reply of what lies within. What the interceptor returns is the reply,
 * except that after calling `next`, returning nothing keeps its reply or its failure.
 */
export type Interceptor = (invocation: Invocation, next: () => Promise<unknown>) => unknown;

/**
 * Beans of this type wrap each invocation of every kind of handler, the lowest order outermost.
 *
 * @example
 * context.bean(Interceptor).order(10).value(({ event }, next) => (event === 'ping' ? 'pong' : next()));
 */
export const Interceptor: Token<Interceptor> = /* @__PURE__ */ builtIn(/* @__PURE__ */ token('interceptor'));

/** A step for each interceptor of a scope. They are built together, when the first is reached. */
export function interceptorSteps(scope: EntryScope, invocation: Invocation): Step[] {
  let built: unknown[] | undefined;
  return Array.from({ length: scope.outerCount }, (_, at) => ({
    order: ORDER.intercept,
    async aroundUnit(_unit, input, next) {
      const intercept = (beans: unknown[]): unknown => {
        built = beans;
        // A changed event would reach the other interceptors, but not the handler.
        return asInterceptor(beans[at])(Object.freeze(invocation), () => next(input));
      };
      return built ? intercept(built) : scope.callOuter(intercept);
    },
  }));
}

function asInterceptor(bean: unknown): Interceptor {
  if (typeof bean === 'function') return bean as Interceptor;
  throw new BeanbootError(
    'INVALID_DEFINITION',
    'An Interceptor bean is no function. Give (invocation, next) => ... to .value(), or return it from .factory().',
  );
}
