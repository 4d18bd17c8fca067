// The code in this folder is loaded once a bean needs it. It imports only types from beanboot, or a bundler would
// split what every start loads into more files.
import type { Call, Pipeline, Unit } from 'beanboot/starter-kit';
import { routeLibraryCalls, withoutRouting, type Method } from './subclasses.js';

/** What has a copy of its own: a call, whose records share it, or off Lambda a request. */
type CopyOwner = Call | Unit;

/** The instance that a method acts on. That of a unit has an owner. */
export interface Target<T> {
  readonly instance: T;
  readonly owner?: CopyOwner;
  readonly call?: Call;
}

export interface Copying<T> {
  /** The prototype of the library's own class. */
  readonly library: object;
  /** Makes an owner's copy, when that first uses it. */
  copyFor(call: Call | undefined): T;
  /** The methods whose effect is to last if a singleton calls them as it is built. */
  readonly lasting: readonly string[];
  /** Gives the arguments that one of the library's methods is to get. */
  argumentsFor?(name: PropertyKey, given: unknown[]): unknown[];
  /** Sees the result of each of the library's methods, and may give another. */
  afterCall(result: unknown, name: PropertyKey, target: Target<T>): unknown;
}

export interface Facade<T> {
  readonly facade: T;
  /** Takes an owner's copy away, if it has one. Its late code gets a new one. */
  takeCopyOf(owner: CopyOwner): T | undefined;
}

/** The prototype that has all these methods as its own. A test's double has none. */
export function libraryOf(instance: unknown, methods: readonly string[]): object | undefined {
  let found: object | undefined;
  for (let above = Object.getPrototypeOf(instance ?? {}); above; above = Object.getPrototypeOf(above)) {
    if (methods.every((name) => Object.hasOwn(above, name))) found = above;
  }
  return found;
}

/**
 * An object in front of `base`, whose methods act on the current call's own copy, and outside of any on `base`. So a
 * singleton can hold it while calls overlap, and what late code sets stays with its own call.
 */
export function facadeOf<T extends object>(base: T, pipeline: Pipeline, copying: Copying<T>): Facade<T> {
  const { library, copyFor, lasting, afterCall } = copying;
  const copies = new WeakMap<CopyOwner, T>();

  function current(): Target<T> {
    const unit = pipeline.current();
    if (!unit) return { instance: base };
    const { call } = unit;
    const owner = call ?? unit;
    const instance = copies.get(owner) ?? withoutRouting(base, () => copyFor(call));
    copies.set(owner, instance);
    return { instance, owner, call };
  }

  function forward(method: Method, name: PropertyKey, given: unknown[]): unknown {
    const args = copying.argumentsFor?.(name, given) ?? given;
    let target = current();
    if (target.owner && lasting.includes(name as string) && pipeline.isBuildingSingleton) {
      method.apply(target.instance, args);
      target = { instance: base };
    }
    const { instance } = target;
    const result = withoutRouting(base, () => afterCall(method.apply(instance, args), name, target));
    return result === instance ? base : result;
  }

  // A subclass's methods may use `#private` members, so they run on `base`. What they ask of the library is forwarded.
  const isSubclass = Object.getPrototypeOf(base) !== library;
  if (isSubclass) routeLibraryCalls(base, library, { forward, isInUnit: () => !!pipeline.current() });

  const facade: T = new Proxy(base, {
    get(_, name) {
      // The method is that of `base`, where a test may have put a spy.
      const member: unknown = Reflect.get(base, name);
      if (name === 'constructor') return member;
      if (typeof member !== 'function') {
        const isLibrarysGetter = Object.hasOwn(library, name) && !Object.hasOwn(base, name);
        return isLibrarysGetter ? Reflect.get(current().instance, name) : member;
      }
      return (...args: unknown[]): unknown => {
        const result = isSubclass ? member.apply(base, args) : forward(member as Method, name, args);
        return result === base ? facade : result;
      };
    },
  });
  return {
    facade,
    takeCopyOf(owner) {
      const copy = copies.get(owner);
      copies.delete(owner);
      return copy;
    },
  };
}
