import { BeanbootError, describeError, isPromise } from '#environment';
import { forget, type Build } from './build.js';
import { disposerOf } from './dispose.js';
import { closedError } from './owner.js';

/** Makes the instance once its arguments are there. Afterwards the build is ready, or else it has a promise. */
export function instantiate(build: Build): void {
  const rest = build.waits ? afterInputs(build, build.waits) : create(build);
  if (rest) track(build, rest);
}

async function afterInputs(build: Build, waits: number[]): Promise<void> {
  const inputs = build.args as Build[];
  await Promise.all(waits.map((at) => inputs[at]!.promise));
  for (const at of waits) build.args[at] = inputs[at]!.value;
  build.waits = undefined;
  await create(build);
}

function track(build: Build, rest: Promise<void>): void {
  const pending = build.owner?.hold().add(build);
  const settled = (): void => {
    pending?.delete(build);
    if (!build.ready) forget(build);
  };
  (build.promise = rest).then(settled, settled);
}

function create(build: Build): Promise<void> | undefined {
  const { definition } = build.bean;
  if (build.owner?.closing) throw closedError(build.bean);
  if (definition.dependsOn) build.args.length = definition.dependencies.length;
  const value = provide(build);
  if (isPromise(value) && (definition.kind === 'factory' || definition.awaited)) return awaitFactory(build, value);
  return definition.init ? initialize(build, value) : finish(build, value);
}

/** Calls the class or factory. */
export function provide(build: Build): unknown {
  const { kind, provider } = build.bean.definition;
  const make = provider as ((...args: unknown[]) => unknown) & (new (...args: unknown[]) => unknown);
  try {
    if (kind === 'factory') return make(...build.args);
    if (kind === 'class') return new make(...build.args);
    return kind === 'adapter' ? make(build.args, build.owner) : provider;
  } catch (cause) {
    fail(build, cause);
  }
}

function awaitFactory(build: Build, made: Promise<unknown>): Promise<void> {
  return made.then(
    (value) => initialize(build, value),
    (cause) => fail(build, cause),
  );
}

function initialize(build: Build, value: unknown): Promise<void> | undefined {
  const { bean, owner } = build;
  const failed = (cause: unknown): never => {
    build.value = value;
    if (disposerOf(build)) (owner ?? bean.plan.owner).discard(build);
    return fail(build, cause);
  };
  let started: unknown;
  try {
    if (!owner?.closing) started = bean.definition.init?.(value as never);
  } catch (cause) {
    failed(cause);
  }
  return isPromise(started) ? started.then(() => finish(build, value), failed) : finish(build, value);
}

function finish(build: Build, value: unknown): undefined {
  const { owner } = build;
  build.value = value;
  owner?.keep(build);
  if (owner?.closing) throw closedError(build.bean);
  build.ready = true;
  build.parent = undefined;
}

function fail(build: Build, cause: unknown): never {
  const { plan, name, needs, definition } = build.bean;
  const ours = definition.kind === 'adapter' && build.bean.hidden;
  if (cause instanceof BeanbootError && (ours || cause.code === 'DEPENDENCY_CYCLE')) throw cause;
  let path = name;
  for (let step = build.parent; step && path.length < 500; step = step.parent) {
    if (!step.bean.hidden && step.bean !== build.bean.face) path = `${step.bean.name} -> ${path}`;
  }
  const where = needs ? ` in "${needs[0]!.name}"` : '';
  const message = `${name}${where} failed to start: ${describeError(cause)}${path === name ? '' : `\n  ${path}`}`;
  const error = plan.environment!.failure('BEAN_FAILED', message, cause);
  throw plan.advise?.(error, cause) ?? error;
}
