import { BeanbootError, errorOf, isPromise } from '#environment';
import { obtain, type Build } from '../build/build.js';
import { provide } from '../build/instantiate.js';
import { closedError, Owner } from '../build/owner.js';
import { diagnostics } from '../container.js';
import type { Dependency } from '../define/dependency.js';
import type { Bean } from '../plan/bean.js';
import type { Fault, WiringFault } from '../plan/fault.js';
import type { Plan } from '../plan/plan.js';
import { locate } from '../wire/choose.js';
import type { RequestScope } from './scope.js';

export function getIn(plan: Plan, dependency: Dependency, scope?: RequestScope): unknown {
  const bean = plan.served.get(dependency) ?? soleBean(plan, dependency) ?? serveOrThrow(plan, dependency);
  const { build } = bean;
  if (build !== undefined && build.ready) return build.value;
  return bean.last && !scope ? repeat(bean.last) : getBean(bean, scope);
}

/** Makes a prototype again from the same singletons. Sparing the bookkeeping of a build takes 40 ns off 65. */
function repeat(last: Build): unknown {
  const value = provide(last);
  if (!isPromise(value) || last.bean.definition.kind === 'class') return value;
  // Its factory is async only some of the time.
  last.bean.last = undefined;
  value.then(
    (late) => last.bean.plan.owner.discard({ ...last, value: late }),
    () => {},
  );
  throw notYet(last.bean);
}

function notYet({ name }: Bean): BeanbootError {
  return new BeanbootError('WRONG_STATE', `${name} is async and not built yet. Use await resolve() in place of get().`);
}

export async function resolveIn(plan: Plan, dependency: Dependency, scope?: RequestScope): Promise<unknown> {
  const faults: Fault[] = [];
  const bean = plan.served.get(dependency) ?? serve(plan, dependency, faults);
  if (!bean) throw errorOf((await diagnostics()).problemsOf(plan, faults));
  return resolveBean(bean, scope);
}

/** The usual first `get`, which needs none of the rules for choosing. */
function soleBean(plan: Plan, dependency: Dependency): Bean | undefined {
  const found = plan.index.get(dependency as never);
  if (found?.length !== 1 || plan.ancestors.length || typeof dependency === 'string') return;
  const bean = found[0]!;
  // Most beans are asked for once at most, and caching them all adds 4 ms to a start of 1,000.
  if (bean.asked) plan.served.set(dependency, bean);
  bean.asked = true;
  return bean;
}

function serve(plan: Plan, dependency: Dependency, faults: Fault[]): Bean | undefined {
  const bean = locate(dependency, { plan, faults });
  if (faults.length) return;
  plan.served.set(dependency, bean!);
  return bean;
}

/** `get` cannot wait for the diagnostics to load, so it says little and points to them. */
function serveOrThrow(plan: Plan, dependency: Dependency): Bean {
  const faults: Fault[] = [];
  const bean = serve(plan, dependency, faults);
  if (bean) return bean;
  if ('message' in faults[0]!) throw errorOf(faults as BeanbootError[]);
  const { code, type, wantedName, beans } = faults[0] as WiringFault;
  if (!type)
    throw new BeanbootError(code, 'The dependency is no type. If it is undefined, look for a circular import.');
  const found = beans?.map(({ name }) => name).join(' and ') || 'No bean';
  const wanted = type.name + (wantedName ? ` named ${wantedName}` : '');
  throw new BeanbootError(code, `${found} can provide ${wanted}. Await context.explain() with that type to see why.`);
}

/** `holder` is the owner of the bean that asks. */
export function getBean(bean: Bean, scope: RequestScope | undefined, holder?: Owner): unknown {
  const owner = scope ?? holder ?? standIn(bean);
  let build: Build | undefined;
  try {
    build = start(bean, scope, owner);
    if (!build.ready) throw notYet(bean);
    const { kind, init } = bean.definition;
    if (!build.owner && !init && (kind === 'class' || kind === 'factory')) bean.last = { ...build, value: undefined };
    return build.value;
  } catch (error) {
    if (!scope && !holder) abandon(owner, build);
    throw error;
  }
}

export async function resolveBean(bean: Bean, scope: RequestScope | undefined, holder?: Owner): Promise<unknown> {
  return (await whenReady(bean, scope, holder)).value;
}

/** Resolves to the build, and not to its value, which may be a thenable. */
export async function whenReady(bean: Bean, scope?: RequestScope, holder?: Owner): Promise<Build> {
  const owner = scope ?? holder ?? standIn(bean);
  try {
    const build = start(bean, scope, owner);
    if (!build.ready) await build.promise;
    return build;
  } catch (error) {
    if (!scope && !holder) await owner?.release();
    throw error;
  }
}

export function start(bean: Bean, scope: RequestScope | undefined, owner: Owner | undefined): Build {
  if (bean.plan.owner.closed || scope?.closed) throw closedError(bean);
  return obtain(bean, scope, owner);
}

/** Holds the prototypes that go into one which the caller takes, and disposes them if the caller never gets it. */
function standIn(bean: Bean): Owner | undefined {
  if (!bean.links!.every(isBuilt)) return new Owner(bean.plan);
}

const isBuilt = (bean: Bean): boolean | undefined => bean.build?.ready;

function abandon(owner: Owner | undefined, build: Build | undefined): void {
  if (owner) void owner.release();
  else if (build && !build.owner)
    build.promise!.then(
      () => build.bean.plan.owner.discard(build),
      () => {},
    );
}
