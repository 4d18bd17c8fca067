import { infoOf, type DefinitionInfo, type TypeLike } from '#conditions';
import { BeanbootError, isPromise } from '#environment';
import type { Dependency, InjectedAll } from '../define/dependency.js';
import type { Import } from '../define/import.js';
import { importable } from '../expand/walk.js';
import type { Bean, Wrapper } from '../expand/expansion.js';
import { createWrapper } from '../wire/wrapper.js';

/** Every bean of a type, or every bean with a tag. */
export type BeanTarget<T> = TypeLike<T> | { readonly tag: string };

export interface ProcessOptions {
  /** A lower order wraps first, and so lies nearer to the bean. The default is 0. */
  readonly order?: number;
}

/**
 * Wraps every bean, except those that the processor's own dependencies are built from. Returning nothing leaves one as it is.
 *
 * @example
 * context.import(processBeans([Registry], (bean, { name }, registry) => registry.note(name, bean)));
 */
export function processBeans(
  wrap: (bean: unknown, definition: DefinitionInfo) => unknown,
  options?: ProcessOptions,
): Import;
export function processBeans<const D extends readonly Dependency[]>(
  dependencies: D,
  wrap: (bean: unknown, definition: DefinitionInfo, ...beans: InjectedAll<D>) => unknown,
  options?: ProcessOptions,
): Import;
/**
 * Wraps every bean of a type or tag, after its `init`. Others get what `wrap` returns; disposal gets the original.
 *
 * @example
 * context.import(processBeans(Store, [Tracer], (store, { name }, tracer) => tracer.trace(name, store)));
 */
export function processBeans<T>(
  target: BeanTarget<T>,
  wrap: (bean: T, definition: DefinitionInfo) => NoInfer<T | Promise<T>>,
  options?: ProcessOptions,
): Import;
export function processBeans<T, const D extends readonly Dependency[]>(
  target: BeanTarget<T>,
  dependencies: D,
  wrap: (bean: T, definition: DefinitionInfo, ...beans: InjectedAll<D>) => NoInfer<T | Promise<T>>,
  options?: ProcessOptions,
): Import;
export function processBeans(...given: unknown[]): Import {
  const isForAll = Array.isArray(given[0]) || (isFunction(given[0]) && !given.slice(1).some(isFunction));
  const [target, ...rest] = (isForAll ? [undefined, ...given] : given) as [BeanTarget<unknown>, ...unknown[]];
  const [dependencies, wrap, options] = (Array.isArray(rest[0]) ? rest : [[], ...rest]) as [
    Dependency[],
    (bean: unknown, definition: DefinitionInfo, ...beans: unknown[]) => unknown,
    ProcessOptions?,
  ];
  if (!isForAll && !target) {
    return importable((walk, site) =>
      walk.fail({ code: 'INVALID_DEFINITION', flaw: 'type', importer: site.importer.name }, site),
    );
  }

  if (!isFunction(wrap) || /^class\b/.test(Function.prototype.toString.call(wrap))) {
    const message = 'processBeans lacks the function that wraps. Write processBeans(Type, (bean) => wrapped).';
    throw new BeanbootError('INVALID_DEFINITION', message);
  }

  const isTarget = ({ types, definition: { tags } }: Bean): boolean =>
    'tag' in target && !('name' in target) ? tags.includes(target.tag) : types.some((type) => type === target);
  const wrapper = createWrapper(isForAll ? undefined : isTarget, dependencies, (bean, [value, ...others]) => {
    const result = wrap(value, infoOf(bean), ...others);
    if (!isForAll || result === value) return result;
    // With no type to hold it to, the compiler lets a processor that only looks return nothing.
    const orBean = (given: unknown): unknown => (given === undefined ? value : given);
    return isPromise(result) ? result.then(orBean) : orBean(result);
  });
  return importOf(wrapper, options?.order ?? 0);
}

/** For a starter that acts on the singletons of some types, whoever has defined them. It wraps before users' processors. */
export function processSingletons<T, const D extends readonly Dependency[]>(
  targets: readonly TypeLike<T>[],
  dependencies: D,
  wrap: (bean: T, ...beans: InjectedAll<D>) => T | Promise<T>,
): Import {
  const isTarget = ({ types, definition }: Bean): boolean =>
    definition.scope === 'singleton' && types.some((type) => targets.includes(type as TypeLike<T>));
  const wrapper = createWrapper(isTarget, dependencies, (_, values) => wrap(...(values as [T, ...InjectedAll<D>])));
  return importOf(wrapper, -Number.MAX_SAFE_INTEGER);
}

function importOf(wrapper: Wrapper, order: number): Import {
  const hook = { order, wrapper };
  return importable((walk, site) => walk.hook(hook, site));
}

function isFunction(value: unknown): boolean {
  return typeof value === 'function';
}
