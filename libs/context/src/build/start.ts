import type { Container } from '../container.js';
import type { Bean } from '../plan/bean.js';
import type { Plan } from '../plan/plan.js';
import { obtain } from './build.js';

/** The fifth stage: starts the eager singletons in order of precedence. Async ones overlap. */
export async function buildSingletons(plan: Plan): Promise<void> {
  const waits: Promise<void>[] = [];
  const start = (bean: Bean): void => {
    const { ready, promise } = obtain(bean, undefined, plan.owner);
    if (!ready) waits.push(promise!);
  };
  plan.stopwatch?.watchBeans();
  for (let at = 0; at < plan.beans.length; at++) {
    const bean = plan.beans[at]!;
    if (bean.registered && !bean.build?.ready && bean.definition.scope === 'singleton' && !bean.definition.lazy)
      start(bean);
  }
  plan.demanded.forEach(start);
  if (waits.length) await Promise.all(waits);
  plan.stopwatch?.lap('build');
}

/** The names of what a start is waiting for: sources, or else the beans whose own factory or `init` is running. */
export function pendingIn(plan: Plan): string[] {
  const parent = (plan.options.parent as Container | undefined)?.plan;
  return [
    ...(parent ? pendingIn(parent) : []),
    ...Array.from(plan.loading, (source) => `source ${source.name}`),
    ...[...(plan.owner.pending ?? [])].filter((build) => !build.waits).map((build) => build.bean.name),
  ];
}
