import type { GuardedClass, Type, Yields } from '#conditions';

/** What can be injected: a type, or `optional`, `all`, `named` or `lazy` of one. */
export type Dependency<T = unknown> = Type<T> | Yields<T> | GuardedClass<T>;

/** The value that injecting a dependency gives. */
export type Injected<D> =
  D extends Yields<infer T>
    ? T
    : D extends abstract new (...args: never[]) => infer T
      ? T
      : D extends { readonly prototype: infer T }
        ? T
        : never;

/** The values that injecting a list of dependencies gives. */
export type InjectedAll<D extends readonly unknown[]> = { -readonly [K in keyof D]: Injected<D[K]> };

/** The dependencies that fit a list of parameters. */
export type DependenciesFor<A extends readonly unknown[]> = { readonly [K in keyof A]: Dependency<A[K]> };
