import { BeanbootError, describeError } from '#environment';
import { forget, type Build } from './build.js';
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
  const pending = build.owner.hold().add(build);
  const settled = (): void => {
    pending.delete(build);
    if (!build.ready) forget(build);
  };
  (build.promise = rest).then(settled, settled);
}

function create(build: Build): Promise<void> | undefined {
  const { bean, owner, args } = build;
  const { kind, provider, dependsOn, dependencies } = bean.definition;
  if (owner.closing) throw closedError(bean);
  if (dependsOn) args.length = dependencies.length;
  let value = provider;
  try {
    if (kind === 'factory') value = (provider as (...args: unknown[]) => unknown)(...args);
    else if (kind === 'class') value = new (provider as new (...args: unknown[]) => unknown)(...args);
    else if (kind === 'adapter') value = (provider as (...args: unknown[]) => unknown)(args, owner);
  } catch (cause) {
    fail(build, cause);
  }
  return value instanceof Promise && (kind === 'factory' || bean.definition.awaited)
    ? awaitFactory(build, value)
    : initialize(build, value);
}

function awaitFactory(build: Build, made: Promise<unknown>): Promise<void> {
  return made.then(
    (value) => initialize(build, value),
    (cause) => fail(build, cause),
  );
}

function initialize(build: Build, value: unknown): Promise<void> | undefined {
  const { kind, init, dispose } = build.bean.definition;
  build.value = value;
  const own =
    kind === 'factory' || kind === 'class' ? disposerOf(value as Partial<Disposable & AsyncDisposable>) : undefined;
  // A factory that hands on one of its arguments has not made it, and must not dispose it a second time.
  build.dispose = dispose ?? (own && !build.args.includes(value) ? own : undefined);
  if (!init || build.owner.closing) return finish(build);
  let started: unknown;
  try {
    started = init(value as never);
  } catch (cause) {
    fail(build, cause);
  }
  return started instanceof Promise ? awaitInit(build, started) : finish(build);
}

function awaitInit(build: Build, started: Promise<unknown>): Promise<void> {
  return started.then(
    () => finish(build),
    (cause) => fail(build, cause),
  );
}

function disposerOf(value: Partial<Disposable & AsyncDisposable> | undefined): Build['dispose'] {
  try {
    return (value?.[Symbol.asyncDispose] ?? value?.[Symbol.dispose]) && disposeItself;
  } catch {
    // A strict proxy throws on members that it does not know.
  }
}

function disposeItself(value: Disposable & Partial<AsyncDisposable>): unknown {
  return (value[Symbol.asyncDispose] ?? value[Symbol.dispose]).call(value);
}

function finish(build: Build): undefined {
  if (build.dispose) build.owner.keep(build);
  if (build.owner.closing) throw closedError(build.bean);
  build.ready = true;
  build.parent = undefined;
}

function fail(build: Build, cause: unknown): never {
  // The instance exists, so it was `init` that failed.
  if (build.dispose) build.owner.discard(build);
  const { plan, name, needs, definition } = build.bean;
  if (cause instanceof BeanbootError && (definition.kind === 'adapter' || cause.code === 'DEPENDENCY_CYCLE'))
    throw cause;
  let path = name;
  for (let step = build.parent; step && path.length < 500; step = step.parent) {
    if (!step.bean.hidden && step.bean !== build.bean.face) path = `${step.bean.name} -> ${path}`;
  }
  const where = needs ? ` in "${needs[0]!.name}"` : '';
  const message = `${name}${where} failed to start: ${describeError(cause)}${path === name ? '' : `\n  ${path}`}`;
  const error = plan.environment!.failure('BEAN_FAILED', message, cause);
  throw plan.advise?.(error, cause) ?? error;
}
