// The code in this folder is loaded once a bean needs it.
import type { InstrumentList, Running } from '#instruments';

export interface PerInvocation<T> {
  /** Makes an invocation's own instance, when that first uses it. */
  copyFor(running: Running): T;
  /** The methods whose effect is to last if a singleton calls them as it is built. */
  readonly lasting: readonly string[];
  /** Sees the result of each call, and may give another. */
  afterCall?(result: unknown, name: string | symbol, instance: T): unknown;
}

type Method = (...args: unknown[]) => unknown;

/**
 * Stands in for `base`, and has each call act on the current invocation's own instance, or outside of any on `base`.
 * So a singleton can hold it while invocations overlap.
 */
export function perInvocation<T extends object>(
  base: T,
  instruments: InstrumentList,
  { copyFor, lasting, afterCall = (result) => result }: PerInvocation<T>,
): T {
  const copies = new WeakMap<Running, T>();

  function current(): T {
    const running = instruments.current();
    if (!running) return base;
    const copy = copies.get(running) ?? withMembersOf(standIn, copyFor(running));
    copies.set(running, copy);
    return copy;
  }

  function receiverOf(method: Method, name: string | symbol, args: unknown[]): T {
    const instance = current();
    if (instance === base) return base;
    if (lasting.includes(name as string) && instruments.isForSingleton) {
      method.apply(instance, args);
      return base;
    }
    const isOfSubclass = !(name in instance) || Reflect.get(instance, name) !== method;
    return isOfSubclass && USES_PRIVATE_MEMBER.test(String(method)) ? base : instance;
  }

  const standIn: T = new Proxy(base, {
    get(_, name) {
      // The method is that of `base`, where a test may have put a spy.
      const member: unknown = Reflect.get(base, name);
      if (name === 'constructor') return member;
      if (typeof member !== 'function') return name in current() ? Reflect.get(current(), name) : member;
      return (...args: unknown[]): unknown => {
        const instance = receiverOf(member as Method, name, args);
        const result = afterCall(member.apply(instance, args), name, instance);
        return result === instance ? standIn : result;
      };
    },
  });
  return standIn;
}

/** As written, or as a compiler puts it. Such a member is on `base` alone. */
const USES_PRIVATE_MEMBER = /\.#|__private|__classPrivate/;

/** A copy is of the library's own class. What a subclass adds, it takes from the stand-in. */
function withMembersOf<T extends object>(standIn: T, copy: T): T {
  const own: object = Object.getPrototypeOf(copy);
  if (own === Object.getPrototypeOf(standIn)) return copy;
  const get = (_: object, name: string | symbol): unknown =>
    name in own ? Reflect.get(own, name, copy) : Reflect.get(standIn, name);
  return Object.setPrototypeOf(copy, new Proxy(Object.create(own), { get }));
}
