import type { BeanQuery, ConditionLike, Type } from '#conditions';
import type { BeanScope } from './definition.js';
import type { DependenciesFor, Dependency, InjectedAll } from './dependency.js';

/** What can be said of a bean at any point in the chain. */
export interface BeanOptions<T> {
  /** Registers the bean only if all the conditions hold. */
  when(...conditions: readonly ConditionLike[]): this;
  /** Registers the bean only if each of these has a bean. */
  onBean(...types: readonly Type[]): this;
  onBean(query: BeanQuery): this;
  /** A name for `named()` and for conditions. It must be unique among the registered beans. */
  named(name: string): this;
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
  /** Is validated at the start, but built only when something needs it. */
  lazy(): this;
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
    create: (...beans: InjectedAll<D>) => R | Promise<R>,
  ): ProvidedBean<R, Typed>;
  factory<R extends T>(create: () => R | Promise<R>): ProvidedBean<R, Typed>;
  /** Uses the value as it is. Its giver owns it, so it is disposed only through `.dispose()`. */
  value<R extends T>(value: R): ProvidedBean<R, Typed>;
  /** Also answers to these types. */
  as<U extends readonly unknown[]>(...types: { [K in keyof U]: Type<U[K]> }): BeanBuilder<T & AllOf<U>, Typed>;
  /**
   * Registers the bean only if none of these has a bean; with none given, its own type. On `bean()` without a type
   * it means "the default", so the bean also answers to the first.
   */
  onMissing<U>(type: Type<U>, ...others: readonly Type[]): BeanBuilder<Typed extends true ? T : T & U>;
  onMissing(query?: BeanQuery): this;
}

/** A definition that makes a `T`. */
export interface ProvidedBean<T, Typed extends boolean = true> extends BeanOptions<T> {
  /** Also answers to these types, which the bean must fit. */
  as<U extends readonly unknown[]>(...types: { [K in keyof U]: Fitted<T, U[K]> }): this;
  /** As on `BeanBuilder`. */
  onMissing<U>(type: Typed extends true ? Type<U> : Fitted<T, U>, ...others: readonly Type[]): ProvidedBean<T>;
  onMissing(query?: BeanQuery & { readonly name?: never }): this;
}

type Fitted<T, U> = Type<U> & NoInfer<[T] extends [U] ? unknown : { 'the bean does not fit this type': U }>;

type AllOf<U extends readonly unknown[]> = U extends readonly [infer First, ...infer Rest]
  ? First & AllOf<Rest>
  : unknown;
