import { infoOf, type DefinitionInfo, type TypeLike } from '#conditions';
import type { Dependency, InjectedAll } from '../define/dependency.js';
import type { Import } from '../define/import.js';
import { importable } from '../expand/expand.js';
import type { Bean } from '../expand/expansion.js';
import { createWrapper } from '../wire/wrapper.js';

/** Every bean of a type, or every bean with a tag. */
export type BeanTarget<T> = TypeLike<T> | { readonly tag: string };

export interface ProcessOptions {
  /** A lower order wraps first, and so lies nearer to the bean. The default is 0. */
  readonly order?: number;
}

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
export function processBeans(target: BeanTarget<unknown>, ...rest: unknown[]): Import {
  const [dependencies, wrap, options] = (Array.isArray(rest[0]) ? rest : [[], ...rest]) as [
    Dependency[],
    (bean: unknown, definition: DefinitionInfo, ...beans: unknown[]) => unknown,
    ProcessOptions?,
  ];
  const appliesTo = ({ types, definition: { tags } }: Bean): boolean =>
    'tag' in target && !('name' in target) ? tags.includes(target.tag) : types.some((type) => type === target);
  const wrapper = createWrapper(appliesTo, dependencies, (bean, [value, ...others]) =>
    wrap(value, infoOf(bean), ...others),
  );
  const hook = { order: options?.order ?? 0, wrapper };

  return importable((walk, site) => {
    if (target) walk.hook(hook, site);
    else walk.fail({ code: 'INVALID_DEFINITION', flaw: 'type', importer: site.importer.name }, site);
  });
}
