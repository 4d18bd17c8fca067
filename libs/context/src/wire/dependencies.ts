import { nameKey, ruleOf, typeOf, type Condition, type Token, type TypeLike, type Yields } from '#conditions';
import type { BeanbootError } from '#environment';
import type { BeanScope } from '../define/definition.js';
import type { Dependency, InjectedAll } from '../define/dependency.js';
import type { Bean } from '../expand/expansion.js';
import type { Locator, Wiring } from './graph.js';
import type { Node } from './node.js';
import { addHiddenNode, beansFor } from './hidden-nodes.js';

export function locator<T>(locate: Locator['locate'], inner?: Locator['inner']): Yields<T> {
  return { locate, inner } as Locator & Yields<T>;
}

/** A type that needs no definition. */
export function implicitType<T>(name: string, locate: Locator['locate'], inner?: Locator['inner']): Token<T> {
  return { name, locate, inner } as Locator & Token<T>;
}

interface DerivedOptions<T> {
  /** The default is `prototype`. */
  readonly scope?: BeanScope;
  /** Whether `make` may give a promise of the value. */
  readonly isAwaited?: boolean;
  readonly dispose?: (bean: Awaited<T>) => unknown;
  /** Whether the startup timing lists it. */
  readonly isTimed?: boolean;
  /** A condition on modules or settings. If it does not hold, injecting the type is a fault. */
  readonly requires?: Condition;
}

/**
 * Makes a type that needs no definition, because it is made from other dependencies. It costs nothing until it is
 * injected, and a bean or override of that type takes its place.
 */
export function derivedType<const D extends readonly Dependency[], T>(
  name: string,
  dependencies: D,
  make: (...beans: InjectedAll<D>) => T | Promise<T>,
  options: DerivedOptions<T> & { readonly isAwaited: true },
): Token<T>;
export function derivedType<const D extends readonly Dependency[], T>(
  name: string,
  dependencies: D,
  make: (...beans: InjectedAll<D>) => T,
  options?: DerivedOptions<T>,
): Token<T>;
export function derivedType<const D extends readonly Dependency[], T>(
  name: string,
  dependencies: D,
  make: (...beans: InjectedAll<D>) => T,
  { scope, requires, ...recipe }: DerivedOptions<T> = {},
): Token<T> {
  const provider = (beans: InjectedAll<D>): T => make(...beans);
  const type: Token<T> = implicitType(
    name,
    (wiring) =>
      wiring.once(type, () => {
        if (requires) demand(wiring, name, requires);
        const consumer = { kind: 'outside', name: `The ${name}` } as const;
        const links = dependencies.flatMap((it, position) => wiring.locate(it, { consumer, position }) ?? []);
        return addHiddenNode(wiring, name, { kind: 'internal', provider, ...recipe }, { links, scope });
      }),
    dependencies,
  );
  return type;
}

function demand(wiring: Wiring, name: string, condition: Condition): void {
  const faults: BeanbootError[] = [];
  const subject = { name, types: [], definition: { conditions: [], tags: [] } };
  const { match, message, remedy } = ruleOf(condition)
    .ask({ environment: wiring.environment, subject, faults })
    .answer();
  if (faults.length) faults.forEach((fault) => wiring.fail(fault));
  else if (!match) {
    const advice = remedy ? `${remedy}, or define` : 'Define';
    wiring.fail({
      code: 'MISSING_BEAN',
      message: `The ${name} cannot be made, because ${message}.\n  ${advice} a bean in its place.`,
    });
  }
}

/** Injects the bean, or `undefined` if there is none. Several rivals are still a fault. */
export function optional<T>(dependency: Dependency<T>): Yields<T | undefined> {
  return locator(
    (wiring, point) =>
      wiring.locate(dependency, { ...point, isOptional: true }) ??
      addHiddenNode(wiring, 'nothing', { kind: 'value', provider: undefined }),
    [dependency],
  );
}

/** Injects every bean of the type, by `.order()` and then by precedence. */
export function all<T>(given: TypeLike<T>): Yields<T[]> {
  const type = typeOf(given);
  return locator((wiring, point): Node | undefined => {
    if (!type) return wiring.locate(type, point);
    const links = inOrder(beansFor(wiring, type, point)).map((bean) => wiring.nodeOf(bean));
    return addHiddenNode(
      wiring,
      `all(${type.name})`,
      { kind: 'internal', provider: (values: T[]) => values },
      { links },
    );
  });
}

export function inOrder(beans: readonly Bean[]): Bean[] {
  return beans.toSorted((a, b) => (a.definition.order ?? 0) - (b.definition.order ?? 0));
}

/** Injects the bean that was given this name with `.named()`. */
export function named<T>(type: TypeLike<T>, name: string): Yields<T> {
  return type ? byName(name, type) : type;
}

/** The bean with a name, whatever its type unless one is given. */
export function byName<T>(name: string, given?: TypeLike<T>): Yields<T> {
  const type = given && typeOf(given);
  return locator((wiring, point) => {
    const { consumer, position, isOptional } = point;
    const [bean] = wiring.decisions.indexes.map((index) => index.get(nameKey(name))).find(Boolean) ?? [];
    if (bean && bean !== consumer && (!type || bean.types.includes(type))) return wiring.nodeOf(bean);
    if (!isOptional)
      wiring.fail({ code: 'MISSING_BEAN', type: type ?? { name: 'a bean' }, wantedName: name, consumer, position });
  });
}
