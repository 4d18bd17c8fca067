import { BeanbootError, errorOf } from '#environment';
import { obtain, type Build } from '../build/build.js';
import { closedError, Owner } from '../build/owner.js';
import { diagnostics } from '../container.js';
import type { Dependency } from '../define/dependency.js';
import type { Bean } from '../plan/bean.js';
import type { Fault, WiringFault } from '../plan/fault.js';
import type { Plan } from '../plan/plan.js';
import { locate } from '../wire/choose.js';
import type { RequestScope } from './scope.js';

export function getIn(plan: Plan, dependency: Dependency, scope?: RequestScope): unknown {
  const bean = plan.served.get(dependency) ?? serve(plan, dependency, []);
  if (Array.isArray(bean)) throw briefly(bean);
  return bean.build?.ready ? bean.build.value : getBean(bean, scope);
}

export async function resolveIn(plan: Plan, dependency: Dependency, scope?: RequestScope): Promise<unknown> {
  const bean = plan.served.get(dependency) ?? serve(plan, dependency, []);
  if (Array.isArray(bean)) throw errorOf((await diagnostics()).problemsOf(plan, bean));
  return resolveBean(bean, scope);
}

function serve(plan: Plan, dependency: Dependency, faults: Fault[]): Bean | Fault[] {
  const bean = locate(dependency, { plan, faults });
  if (faults.length) return faults;
  plan.served.set(dependency, bean!);
  return bean!;
}

/** `get` cannot wait for the diagnostics to load, so it says little and points to them. */
function briefly(faults: Fault[]): BeanbootError {
  if ('message' in faults[0]!) return errorOf(faults as BeanbootError[]);
  const { code, type, wantedName, beans } = faults[0] as WiringFault;
  if (!type)
    return new BeanbootError(code, 'The dependency is no type. If it is undefined, look for a circular import.');
  const found = beans?.map((bean) => bean.name).join(' and ') || 'No bean';
  const wanted = type.name + (wantedName ? ` named ${wantedName}` : '');
  return new BeanbootError(code, `${found} can provide ${wanted}. Await context.explain() with that type to see why.`);
}

/** `holder` is the owner of the bean that asks. A prototype that nobody answers for is the caller's. */
export function getBean(bean: Bean, scope: RequestScope | undefined, holder?: Owner): unknown {
  const build = start(bean, scope, holder);
  if (build.ready) return build.value;
  if (build.owner.borrowed) void build.owner.release();
  throw new BeanbootError(
    'WRONG_STATE',
    `${bean.name} is async and not built yet. Use await resolve() in place of get().`,
  );
}

export async function resolveBean(bean: Bean, scope: RequestScope | undefined, holder?: Owner): Promise<unknown> {
  return (await ready(bean, scope, holder)).value;
}

/** Resolves to the build, and not to its value, which may be a thenable. */
export async function ready(bean: Bean, scope?: RequestScope, holder?: Owner): Promise<Build> {
  const build = start(bean, scope, holder);
  try {
    if (!build.ready) await build.promise;
  } catch (error) {
    if (build.owner.borrowed) await build.owner.release();
    throw error;
  }
  return build;
}

export function start(bean: Bean, scope: RequestScope | undefined, holder?: Owner): Build {
  if (bean.plan.owner.closed || scope?.closed) throw closedError(bean);
  const owner = scope ?? holder ?? new Owner(bean.plan, true);
  try {
    return obtain(bean, scope, owner);
  } catch (error) {
    if (owner.borrowed && !holder) void owner.release();
    throw error;
  }
}
