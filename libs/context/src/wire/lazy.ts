import { components, type Yields } from '#conditions';
import type { Build } from '../build/build.js';
import type { Dependency } from '../define/dependency.js';
import { createAdapter, type Bean } from '../plan/bean.js';
import type { Plan } from '../plan/plan.js';
import { getBean, resolveBean } from '../serve/access.js';
import type { RequestScope } from '../serve/scope.js';
import { locate } from './choose.js';
import { locator } from './dependencies.js';

/** Reaches a bean when it is wanted, not when its holder is built. */
export interface Lazy<T> {
  get(): T;
  /** For a bean that may be async. */
  resolve(): Promise<T>;
}

/** Breaks a cycle, defers a cost, or lets a singleton reach the current request's bean. */
export function lazy<T>(dependency: Dependency<T>): Yields<Lazy<T>> {
  return locator((need) => {
    const { plan } = need;
    const target = locate(dependency, { ...need, optional: false });
    if (!target) return;
    plan.arrange = arrangeByLinks;
    // Async-local storage slows every later `await` of the process, so it is made only where it is needed.
    if (need.consumer?.definition.scope !== 'request' && dependsOnScope(target)) {
      plan.ambient.storage ??= new (process.getBuiltinModule('async_hooks').AsyncLocalStorage)();
    }
    const adapter = createAdapter(plan, `lazy(${target.name})`, [], (_, owner): Lazy<unknown> => {
      const current = (): RequestScope | undefined => {
        const scope = owner && 'inputs' in owner ? (owner as RequestScope) : plan.ambient.storage?.getStore();
        // Work that outlives its request still sees that scope, but singletons and prototypes stay within reach.
        return scope?.closed && scope !== owner ? undefined : scope;
      };
      return {
        get: () => getBean(target, current(), owner),
        resolve: () => resolveBean(target, current(), owner),
      };
    });
    return Object.assign(adapter, { lazyLink: target });
  });
}

function dependsOnScope(bean: Bean): boolean {
  const { scope, kind } = bean.definition;
  return scope === 'prototype' && kind === 'adapter' && bean.hidden && !bean.requestLink
    ? bean.links!.some(dependsOnScope)
    : scope !== 'singleton';
}

const ranksByPlan = /* @__PURE__ */ new WeakMap<Plan, Map<Bean, number>>();

/** Moves what is reached lazily ahead of its holder. Within a cycle, the order of creation stands. */
function arrangeByLinks(this: Plan, builds: Build[]): void {
  let ranks = ranksByPlan.get(this);
  if (!ranks) {
    const beans = [this, ...this.ancestors].flatMap((plan) => plan.beans);
    const groups = components(beans, (bean) => (bean.lazyLink ? [bean.lazyLink] : (bean.links ?? [])));
    ranksByPlan.set(this, (ranks = new Map(groups.flatMap((group, rank) => group.map((bean) => [bean, rank])))));
  }
  builds.sort((a, b) => (ranks.get(a.bean) ?? -1) - (ranks.get(b.bean) ?? -1));
}
