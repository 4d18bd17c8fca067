import { builtIn, token, type Token } from '#conditions';
import type { ClientScope } from '#context';
import { BeanbootError, maskThrown } from '#environment';
import { extensions, type Invocation } from './extensions.js';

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
export const Interceptor: Token<Interceptor> = /* @__PURE__ */ (() => {
  const type = builtIn(token<Interceptor>('interceptor'));
  extensions.interceptorType = type;
  extensions.intercept = intercept;
  return type;
})();

async function intercept(scope: ClientScope, invocation: Invocation, handle: () => unknown): Promise<unknown> {
  /** Its failure has the secrets masked, as an interceptor is likely to record it. */
  async function from(interceptors: readonly unknown[]): Promise<unknown> {
    const [outermost, ...within] = interceptors;
    try {
      return await (interceptors.length ? callInterceptor(outermost, invocation, () => from(within)) : handle());
    } catch (error) {
      throw maskThrown(error, scope.environment.secrets);
    }
  }
  // A changed event would reach the other interceptors, but not the handler.
  Object.freeze(invocation);
  return scope.callOuter(from);
}

async function callInterceptor(bean: unknown, invocation: Invocation, next: () => Promise<unknown>): Promise<unknown> {
  if (typeof bean !== 'function') {
    throw new BeanbootError(
      'INVALID_DEFINITION',
      'An Interceptor bean is no function. Give (invocation, next) => ... to .value(), or return it from .factory().',
    );
  }
  let inner: Promise<unknown> | undefined;
  const reply: unknown = await bean(invocation, () => {
    inner = next();
    // The interceptor may answer without waiting for it.
    inner.catch(() => {});
    return inner;
  });
  // Or a forgotten `return` would acknowledge the failed records of a batch.
  return reply === undefined ? inner : reply;
}
