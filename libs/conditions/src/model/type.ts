import { shared } from '#environment';

declare const yields: unique symbol;

/** Anything that stands for a `T`. The member exists for the compiler only. */
export interface Yields<out T> {
  readonly [yields]: T;
}

/** A type for values that have no class, such as an interface or a string. */
export interface Token<out T> extends Yields<T> {
  readonly name: string;
}

/** What a bean answers to: a class or a token. Identity is the object; its name is only a label. */
export type Type<T = unknown> = Token<T> | (abstract new (...args: never[]) => T);

/**
 * A class whose constructor is private or protected. It is told from a plain function only by having a `prototype` of
 * its own, which the compiler checks just where all members are optional. `& {}` has it infer `T` from here last.
 */
export interface GuardedClass<out T> {
  readonly prototype?: T & {};
}

/** What may be given as a type. */
export type TypeLike<T = unknown> = Type<T> | GuardedClass<T>;

/** For the inside of beanboot, to which one class is like another. */
export function typeOf<T>(given: TypeLike<T>): Type<T> {
  return given as Type<T>;
}

/**
 * Makes a type for values that have no class.
 *
 * @example
 * const Store = token<OrderStore>('store');
 */
export function token<T>(name: string): Token<T> {
  return { name } as Token<T>;
}

export function isType(value: unknown): value is Type {
  return typeof (value as Type | undefined)?.name === 'string';
}

/** What a type knows of the starter that provides it. */
export interface StarterOfType {
  readonly package: string;
  readonly ifMissing: string;
}

/**
 * Makes a token one object in both module formats of a package: whichever loads first supplies it. `ifMissing` is added
 * to the error when no bean provides it.
 *
 * @example
 * export const Cache = sharedToken('cache-starter', token<LruCache>('cache'), 'Import cacheAutoConfiguration.');
 */
export function sharedToken<T>(packageName: string, type: Token<T>, ifMissing?: string): Token<T> {
  const starter: StarterOfType | undefined = ifMissing ? { package: packageName, ifMissing } : undefined;
  return shared(`type ${type.name} of ${packageName}`, starter ? Object.assign(type, { starter }) : type);
}

/** The same for a type that beanboot itself exports. */
export function builtIn<T>(type: Token<T>, ifMissing?: string): Token<T> {
  return sharedToken('beanboot', type, ifMissing);
}
