import { builtIn, nameKey, type Token, type Type, type Yields } from '#conditions';
import { BeanbootError } from '#environment';
import { outsideRequest } from '../build/build.js';
import type { Owner } from '../build/owner.js';
import type { Context } from '../context.js';
import type { Dependency } from '../define/dependency.js';
import { createAdapter, type Bean } from '../plan/bean.js';
import type { RequestScope } from '../serve/scope.js';
import { candidatesFor, locate, type Locator, type Need } from './choose.js';

export function locator<T>(find: Locator['locate']): Yields<T> {
  return { locate: find } as unknown as Yields<T>;
}

/** A type that needs no definition. */
export function implicitType<T>(name: string, find: Locator['locate']): Token<T> {
  return { name, locate: find } as unknown as Token<T>;
}

/** Injects the bean, or `undefined` if there is none. Several rivals are still a fault. */
export function optional<T>(dependency: Dependency<T>): Yields<T | undefined> {
  return locator(
    (need) =>
      locate(dependency, { ...need, optional: true }) ?? createAdapter(need.plan, 'nothing', [], () => undefined),
  );
}

/** Injects every bean of the type, by `.order()` and then by precedence. */
export function all<T>(type: Type<T>): Yields<T[]> {
  return locator((need) => {
    if (!type) return locate(type, need);
    const { plan, consumer } = need;
    const beans = candidatesFor(plan, type).filter((bean) => bean !== (consumer?.face ?? consumer));
    return createAdapter(plan, `all(${type.name})`, inOrder(beans), (values) => values);
  });
}

export function inOrder(beans: readonly Bean[]): Bean[] {
  return beans.toSorted((a, b) => (a.definition.order ?? 0) - (b.definition.order ?? 0));
}

/** Injects the bean that was given this name with `.named()`. */
export function named<T>(type: Type<T>, name: string): Yields<T> {
  return type ? byName(name, type) : type;
}

/** The bean with a name, whatever its type unless one is given. */
export function byName<T>(name: string, type?: Type<T>): Yields<T> {
  return locator(({ plan, faults, consumer, position, optional }) => {
    const bean = [plan, ...plan.ancestors].map(({ index }) => index.get(nameKey(name))?.[0]).find(Boolean);
    if (bean && (!type || bean.types.includes(type)) && bean !== (consumer?.face ?? consumer)) return bean;
    if (!optional)
      faults.push({ code: 'MISSING_BEAN', consumer, position, type: type ?? { name: 'a bean' }, wantedName: name });
  });
}

/**
 * Makes a token that needs no definition: `openScope` gives it a value for each request.
 *
 * @example
 * const Tenant = scopeInput<string>('tenant');
 * await using scope = context.openScope([[Tenant, 'acme']]);
 */
export function scopeInput<T>(name: string): Token<T> {
  const input = implicitType<T>(name, (need: Need) => {
    const valueIn = (_: unknown, owner: Owner | undefined): unknown => {
      for (const pair of (owner as RequestScope | undefined)?.inputs ?? outsideRequest(bean))
        if (pair[0] === input) return pair[1];
      if (need.optional) return;
      throw new BeanbootError(
        'MISSING_BEAN',
        `This scope has no ${name}. Give it one with openScope([[${name}, value]]).`,
      );
    };
    // It needs a request, but is looked up anew each time, which costs less than keeping it in the scope.
    const bean = createAdapter(need.plan, name, [], valueIn);
    return Object.assign(bean, { cursor: -1, requestLink: bean });
  });
  return input;
}

/** Injects the context itself, for a bean that opens scopes or closes it. */
export const CurrentContext: Token<Context> = /* @__PURE__ */ builtIn(
  /* @__PURE__ */ implicitType('context', ({ plan }) =>
    createAdapter(plan, 'context', [], () => plan.container, 'singleton'),
  ),
);
