import type { ConditionLike, QueryLike, TypeLike } from '#conditions';
import type { BeanScope } from './definition.js';
import type { DependenciesFor, Dependency, InjectedAll } from './dependency.js';

/** What can be said of a bean at any point in the chain. */
export interface BeanOptions<T> {
  /** Registers the bean only if all the conditions hold. */
  when(...conditions: readonly ConditionLike[]): this;
  /** Registers the bean only if each of these has a bean. */
  onBean(...types: readonly TypeLike[]): this;
  onBean(query: QueryLike): this;
  /** A name for `named()` and for conditions. It must be unique among the registered beans. */
  named(name: string): this;
  /** More names that it answers to, as after a rename. These must be unique too. */
  alias(...names: readonly string[]): this;
  tag(...tags: readonly string[]): this;
  /** A line for `explain` and the graph. */
  describe(text: string): this;
  /** Wins when several beans fit. */
  primary(): this;
  /** Loses when several beans fit. */
  fallback(): this;
  /** Is seen by name only. */
  qualified(): this;
  /** Its place in `all()`: lower comes first, and the default is 0. */
  order(order: number): this;
  scope(scope: BeanScope): this;
  /** Is built only when something needs it. `lazy(false)` has it built at the start, even under lazy initialization. */
  lazy(isLazy?: boolean): this;
  /** Is built after these, and disposed before them, without injecting them. */
  dependsOn(...dependencies: readonly Dependency[]): this;
  /** Runs before anything gets the bean. It may be async. */
  init(init: (bean: T) => unknown): this;
  /** Replaces `Symbol.asyncDispose` and `Symbol.dispose`. It may be async. */
  dispose(dispose: (bean: T) => unknown): this;
}

/** A definition that has yet to be told how to make its `T`. `Typed` is whether it was declared under a type. */
export interface BeanBuilder<T, Typed extends boolean = true> extends BeanOptions<T> {
  /** Constructs the class. The bean also answers to it and to its superclasses. */
  class<R extends T>(type: new () => R): ProvidedBean<R, Typed>;
  class<R extends T, A extends readonly unknown[]>(
    type: new (...args: A) => R,
    dependencies: NoInfer<DependenciesFor<A>>,
  ): ProvidedBean<R, Typed>;
  /** Calls the function. A native promise is awaited; any other thenable is the bean itself. */
  factory<const D extends readonly Dependency[], R extends T>(
    dependencies: D,
    create: (...beans: InjectedAll<D>) => Made<R, T>,
  ): ProvidedBean<R, Typed>;
  factory<R extends T>(create: () => Made<R, T>): ProvidedBean<R, Typed>;
  /** Uses the value as it is. Its giver owns it, so it is disposed only through `.dispose()`. */
  value<R extends T>(value: Guided<R, T>): ProvidedBean<R, Typed>;
  /** Also answers to these types. */
  as<U extends readonly unknown[]>(...types: { [K in keyof U]: TypeLike<U[K]> }): BeanBuilder<T & AllOf<U>, Typed>;
  /**
   * Registers the bean only if none of these has a bean; with none given, its own type. On `bean()` without a type
   * it means "the default", so the bean also answers to the first.
   */
  onMissing<U>(type: TypeLike<U>, ...others: readonly TypeLike[]): BeanBuilder<Typed extends true ? T : T & U>;
  onMissing<U>(query: QueryFor<TypeLike<U>>): Typed extends true ? this : BeanBuilder<T & U>;
  onMissing(query?: QueryLike): this;
}

/** A definition that makes a `T`. */
export interface ProvidedBean<T, Typed extends boolean = true> extends BeanOptions<T> {
  /** Also answers to these types, which the bean must fit. */
  as<U extends readonly unknown[]>(...types: { [K in keyof U]: Fitted<T, U[K]> }): this;
  /** As on `BeanBuilder`. */
  onMissing<U>(type: Typed extends true ? TypeLike<U> : Fitted<T, U>, ...others: readonly TypeLike[]): ProvidedBean<T>;
  onMissing<U>(query: QueryFor<Typed extends true ? TypeLike<U> : Fitted<T, U>>): this;
  onMissing(query?: QueryLike & { readonly name?: never } & (Typed extends true ? unknown : WithoutFirstType)): this;
}

/** An `R`. `T` is in it so that an expression such as `new Set()` takes its type from there. */
type Guided<R, T> = unknown extends T ? R : R | T;

/** What a factory may return. */
type Made<R, T> = Guided<R, T> | Promise<Guided<R, T>>;

/** The builder for a type that is a promise. `any` passes for one, and is let off. */
export type BuilderOfPromise<T> = 0 extends 1 & T ? BeanBuilder<T> : WithoutFactory<T>;

interface WithoutFactory<T> extends BeanBuilder<T> {
  /** A factory's promise is awaited, so the bean would be no promise. Use `.value()`, or a type without `Promise`. */
  factory: never;
}

/** A query whose first type is known. */
type QueryFor<First> = Omit<QueryLike, 'types'> & { readonly types: readonly [First, ...TypeLike[]] };

/** A list that is written out takes the other signature. One of unknown length has no first type to check. */
interface WithoutFirstType {
  readonly types?: { readonly 0?: never };
}

type Fitted<T, U> = TypeLike<U> & NoInfer<[T] extends [U] ? unknown : { 'the bean does not fit this type': U }>;

type AllOf<U extends readonly unknown[]> = U extends readonly [infer First, ...infer Rest]
  ? First & AllOf<Rest>
  : unknown;
