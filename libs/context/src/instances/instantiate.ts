import { BeanbootError, describeError, isPromise } from '#environment';
import type { Build } from './build.js';
import { closedError } from './owner.js';
import { abandon, adopt, handOver } from './ownership.js';

/** Makes the instance once its arguments are there. Afterwards the build is ready, or else it has a promise. */
export function instantiate(build: Build): void {
  const rest = build.waits ? afterInputs(build, build.waits) : create(build);
  if (rest) track(build, rest);
}

/** Drops a failed build, so that the next caller tries again, and disposes what was made for it. */
export function forget(build: Build): Promise<void> | undefined {
  const { node, home, request } = build;
  if (node.scope === 'singleton') home.singletons[node.id] = undefined;
  else request?.builds?.delete(node);
  return abandon(build);
}

async function afterInputs(build: Build, waits: ReadonlyMap<number, Build>): Promise<void> {
  await Promise.all(Array.from(waits.values(), ({ promise }) => promise));
  for (const [position, { value }] of waits) build.args[position] = value;
  build.waits = undefined;
  await create(build);
}

function track(build: Build, rest: Promise<void>): void {
  const promise = rest.catch((error) => {
    const disposal = forget(build);
    // Nothing else would wait for the parts of a prototype that has no owner.
    if (!disposal || build.owner) throw error;
    return disposal.then(() => Promise.reject(error));
  });
  promise.catch(() => {});
  build.owner?.waitFor(Object.assign(build, { promise }));
  build.promise = promise;
}

function create(build: Build): Promise<void> | undefined {
  const { kind, dependsOn, init, isAwaited } = build.node.recipe;
  if (!isWanted(build)) throw closedError(build.node);
  if (dependsOn) build.args.length -= dependsOn.length;

  let value: unknown;
  build.home.factoriesRunning++;
  try {
    value = runOwnCode(build, provide);
  } catch (cause) {
    fail(build, cause);
  } finally {
    build.home.factoriesRunning--;
  }
  // A bean that is itself a promise stays one.
  const isReplaced = kind === 'wrapper' && value !== build.args[0];
  if ((kind === 'factory' || isAwaited || isReplaced) && isPromise(value)) return awaitFactory(build, value);
  return init ? initialize(build, value) : finish(build, value);
}

function isWanted({ owner, partOf }: Build): boolean {
  return (!owner || owner.phase === 'open') && partOf?.phase !== 'failed';
}

function provide(build: Build): unknown {
  const { kind, provider } = build.node.recipe;
  const make = provider as ((...args: unknown[]) => unknown) & (new (...args: unknown[]) => unknown);
  if (kind === 'factory') return make(...build.args);
  if (kind === 'class') return new make(...build.args);
  return kind === 'value' ? provider : make(build.args, build);
}

/** Runs a factory or an `init`. */
function runOwnCode(build: Build, work: (build: Build) => unknown): unknown {
  const { clock, relatives } = build.home;
  return relatives.ambient.forBuild(build, () => (clock ? clock(build.node, () => work(build)) : work(build)));
}

function awaitFactory(build: Build, made: Promise<unknown>): Promise<void> {
  return made.then(
    (value) => initialize(build, value),
    (cause) => fail(build, cause),
  );
}

function initialize(build: Build, value: unknown): Promise<void> | undefined {
  const failed = (cause: unknown): never => {
    adopt(build, value);
    return fail(build, cause);
  };
  let started: unknown;
  try {
    if (isWanted(build)) started = runOwnCode(build, ({ node }) => node.recipe.init?.(value as never));
  } catch (cause) {
    failed(cause);
  }
  return isPromise(started) ? started.then(() => finish(build, value), failed) : finish(build, value);
}

function finish(build: Build, value: unknown): undefined {
  adopt(build, value);
  if (!isWanted(build) || build.phase === 'failed') throw closedError(build.node);
  build.value = value;
  build.phase = 'ready';
  build.asker = undefined;
  if (build.parts) handOver(build);
}

/** Paths get long, and only their end matters. */
const MAX_PATH_LENGTH = 500;

function fail({ node, home, asker }: Build, cause: unknown): never {
  const { name, bean } = node;
  if (cause instanceof BeanbootError && (!bean || cause.code === 'DEPENDENCY_CYCLE')) throw cause;

  let path = name;
  for (let step = asker; step && path.length < MAX_PATH_LENGTH; step = step.asker) {
    if (!step.node.isHidden && step.node.bean !== bean) path = `${step.node.name} -> ${path}`;
  }
  const where = bean?.declaredBy?.[0] ? ` in "${bean.declaredBy[0].name}"` : '';
  const message = `${name}${where} failed to start: ${describeError(cause)}${path === name ? '' : `\n  ${path}`}`;
  throw home.safeError('BEAN_FAILED', message, cause);
}
