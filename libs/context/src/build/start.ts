import type { Container } from '../container.js';
import type { Bean } from '../plan/bean.js';
import type { Plan } from '../plan/plan.js';
import { obtain } from './build.js';

/** The fifth stage: starts the eager singletons in order of precedence, and gives the promises of the async ones. */
export function buildSingletons(plan: Plan): Promise<void>[] {
  plan.stopwatch?.watchBeans();
  const building: Promise<void>[] = [];
  const eager = plan.beans.filter(isEager).concat(plan.demanded ?? []);
  for (let at = 0; at < eager.length; at++) {
    const build = obtain(eager[at]!, undefined, plan.owner);
    if (!build.ready) building.push(build.promise!);
  }
  return building;
}

function isEager({ registered, definition }: Bean): boolean | undefined {
  return registered && definition.scope === 'singleton' && !definition.lazy;
}

/** The names of what a start is waiting for: sources, and the beans whose own factory or `init` is running. */
export function pendingIn(plan: Plan): string[] {
  const parent = (plan.container.options.parent as Container | undefined)?.plan;
  return [
    ...(parent ? pendingIn(parent) : []),
    ...Array.from(plan.loading, (source) => `source ${source.name}`),
    ...[...(plan.owner.pending ?? [])].filter((build) => !build.waits).map((build) => build.bean.name),
  ];
}
