import { errorOf } from '#environment';
import { diagnostics, type Container } from '../container.js';
import type { Dependency } from '../define/dependency.js';
import { createAdapter, type Bean } from '../plan/bean.js';
import type { Fault } from '../plan/fault.js';
import type { Demand } from '../plan/make-plan.js';
import type { Plan } from '../plan/plan.js';
import { whenReady } from '../serve/access.js';
import { locate } from './choose.js';

/**
 * Makes dependencies from outside the context, such as a handler's, part of its plan: they are validated with it,
 * and their singletons are built at the start. `start` starts the context and gives the bean for each.
 */
export function demand(
  container: Container,
  name: string,
  dependencies: readonly Dependency[],
): Demand & { start(): Promise<Bean[]> } {
  const linked = new WeakMap<Plan, Bean[]>();
  const link = (plan: Plan, faults: Fault[]): Bean[] => {
    const consumer = createAdapter(plan, demanded.name, [], () => {}, 'request');
    const links = dependencies.flatMap((it, position) => locate(it, { plan, faults, consumer, position }) ?? []);
    if (!faults.length) linked.set(plan, links);
    return links;
  };

  const start = async (): Promise<Bean[]> => {
    await container.refresh();
    const plan = container.plan!;
    if (linked.has(plan)) return linked.get(plan)!;
    // The plan was made before this demand was.
    const faults: Fault[] = [];
    const links = link(plan, faults);
    await Promise.all(plan.checks);
    try {
      if (faults.length) throw errorOf((await diagnostics()).problemsOf(plan, faults));
      await Promise.all(singletonsOf(links).map((bean) => whenReady(bean)));
    } catch (error) {
      linked.delete(plan);
      throw error;
    }
    return links;
  };

  const demanded = { name, start, link: (plan: Plan) => singletonsOf(link(plan, plan.faults)) };
  container.demands.push(demanded);
  return demanded;
}

/** The singletons that building these beans would reach first. */
function singletonsOf(beans: readonly Bean[]): Bean[] {
  const reached = new Set(beans);
  const isSingleton = (bean: Bean): boolean => bean.definition.scope === 'singleton';
  for (const bean of reached) if (!isSingleton(bean)) bean.links?.forEach((link) => reached.add(link));
  return [...reached].filter(isSingleton);
}
