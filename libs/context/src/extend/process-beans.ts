import { infoOf, type DefinitionInfo, type Type } from '#conditions';
import type { Dependency, InjectedAll } from '../define/dependency.js';
import { importable, type Import } from '../define/import.js';
import type { Hook } from '../expand/expansion.js';
import { declaredTypes, type Bean } from '../plan/bean.js';
import { locator } from '../wire/dependencies.js';

/** Every bean of a type, or every bean with a tag. */
export type BeanTarget<T> = Type<T> | { readonly tag: string };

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
    Wrap,
    ProcessOptions?,
  ];
  const run: Hook['run'] = (plan, [consumer]) => {
    if (!target) return plan.faults.push({ code: 'INVALID_DEFINITION', flaw: 'type', consumer });
    const fits = ({ types, definition }: Bean): boolean =>
      'name' in target ? types.includes(target) : definition.tags.includes(target.tag);
    for (const bean of plan.beans) if (bean.registered && fits(bean)) wrapBean(bean, dependencies, wrap);
  };
  const hook = { stage: 'instances', order: options?.order ?? 0, run } as const;
  return importable((expansion, site) => expansion.hook(hook, site));
}

type Wrap = (bean: unknown, definition: DefinitionInfo, ...beans: unknown[]) => unknown;

/** Turns the bean into a wrapper around a hidden copy of itself, so that building needs to know nothing of this. */
function wrapBean(bean: Bean, dependencies: readonly Dependency[], wrap: Wrap): void {
  const { definition } = bean;
  const inner = { ...bean, hidden: true, face: bean };
  const info = infoOf(bean);
  bean.definition = {
    ...definition,
    kind: 'adapter',
    awaited: true,
    type: undefined,
    aliases: declaredTypes(definition),
    provider: ([value, ...beans]: unknown[]) => wrap(value, info, ...beans),
    dependencies: [locator(() => inner), ...dependencies],
    dependsOn: undefined,
    init: undefined,
    dispose: undefined,
    flaw: undefined,
  };
}
