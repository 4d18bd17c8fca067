// The code in this folder is loaded once a bean needs it.
import type { InstrumentList, Running } from '#instruments';

export interface PerInvocation<T> {
  /** Makes an invocation's own instance, when that first uses it. */
  copyFor(running: Running): T;
  /** Sees the result of each call, and may give another. */
  afterCall?(result: unknown, name: string | symbol, instance: T): unknown;
}

/**
 * Stands in for `base`, and has each call act on the current invocation's own instance, or outside of any on `base`.
 * So a singleton can hold it while invocations overlap.
 */
export function perInvocation<T extends object>(
  base: T,
  instruments: InstrumentList,
  { copyFor, afterCall = (result) => result }: PerInvocation<T>,
): T {
  const copies = new WeakMap<Running, T>();

  function current(): T {
    const running = instruments.current();
    if (!running) return base;
    const copy = copies.get(running) ?? copyFor(running);
    copies.set(running, copy);
    return copy;
  }

  const standIn = new Proxy(base, {
    get(_, name) {
      // The method is that of `base`, where a test may have put a spy.
      const method: unknown = Reflect.get(base, name);
      if (typeof method !== 'function' || name === 'constructor') return Reflect.get(current(), name);
      return (...args: unknown[]): unknown => {
        const instance = current();
        const result = afterCall(method.apply(instance, args), name, instance);
        return result === instance ? standIn : result;
      };
    },
  });
  return standIn;
}
