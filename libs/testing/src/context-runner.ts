import { packageOf, typeOf, type TypeLike } from '#conditions';
import { createContext, plannerOf, type Context, type Import, type Initializer, type Registry } from '#context';
import { BeanbootError, childKey, identityOf, isPlainObject, type Properties } from '#environment';

/** The context of one run. If its start failed, only `failure`, `report()` and `explain()` are of use. */
export interface RunnerContext extends Context {
  readonly failure: BeanbootError | undefined;
  /** Whether a registered bean was given this name. */
  hasNamed(name: string): boolean;
  /** Whether exactly one registered bean answers to the type. */
  hasSingle(type: TypeLike): boolean;
}

/** Starts a fresh context for each test. Each `with...` returns a new runner, so one can be shared. */
export interface ContextRunner {
  /** Objects, or text such as `'orders.table=orders'`. Later ones win. */
  withProperties(...properties: readonly (Properties | string)[]): ContextRunner;
  /** Variables. A run sees these alone, and never the process's. */
  withEnv(env: Readonly<Record<string, string>>): ContextRunner;
  withProfiles(...profiles: readonly string[]): ContextRunner;
  /** A bean of the application's own, to which defaults yield. */
  withBean<T>(type: TypeLike<T>, value: NoInfer<T>): ContextRunner;
  /** Any other definitions. */
  withBeans(declare: (registry: Registry) => unknown): ContextRunner;
  /** A value that replaces every bean of the type. */
  withOverride<T>(type: TypeLike<T>, value: NoInfer<T>): ContextRunner;
  withInitializers(...initializers: readonly Initializer[]): ContextRunner;
  withImports(...imports: readonly (Import | readonly Import[])[]): ContextRunner;
  withParent(parent: Context): ContextRunner;
  /** Packages that `onModule` takes for absent. */
  withoutModules(...ids: readonly string[]): ContextRunner;
  /** Refreshes a new context, calls `test`, and always closes it. A failed start is captured, not thrown. */
  run<R>(test: (context: RunnerContext) => R): Promise<Awaited<R>>;
  /** The same without the refresh. */
  prepare<R>(test: (context: RunnerContext) => R): Promise<Awaited<R>>;
}

interface Setup {
  readonly properties: readonly Properties[];
  readonly env: Readonly<Record<string, string>>;
  readonly profiles: readonly string[];
  readonly beans: readonly Initializer[];
  readonly initializers: readonly Initializer[];
  readonly imports: readonly Import[];
  readonly hidden: readonly string[];
  readonly parent?: Context;
}

/**
 * Begins a runner. It reads no config files, discovers no starters and calls no runner beans.
 *
 * @example
 * await contextRunner().withImports(cache).withoutModules('lru-cache').run((context) => {
 *   assert.equal(context.has(Cache), false);
 * });
 */
export function contextRunner(): ContextRunner {
  return runnerOf({ properties: [], env: {}, profiles: [], beans: [], initializers: [], imports: [], hidden: [] });
}

function runnerOf(setup: Setup): ContextRunner {
  const add = <K extends Exclude<keyof Setup, 'env' | 'parent'>>(list: K, items: Setup[K]): ContextRunner =>
    runnerOf({ ...setup, [list]: [...setup[list], ...items] });
  return {
    withProperties: (...properties) =>
      add(
        'properties',
        properties.map((it) => (typeof it === 'string' ? pairOf(it) : it)),
      ),
    withEnv: (env) => runnerOf({ ...setup, env: { ...setup.env, ...env } }),
    withProfiles: (...profiles) => add('profiles', profiles),
    withBean: (type, value) => add('beans', [(context) => context.bean(type).value(value)]),
    withBeans: (declare) => add('beans', [declare]),
    withOverride: (type, value) => add('beans', [(context) => context.override(type).value(value)]),
    withInitializers: (...initializers) => add('initializers', initializers),
    withImports: (...imports) => add('imports', imports.flat()),
    withParent: (parent) => runnerOf({ ...setup, parent }),
    withoutModules: (...ids) => add('hidden', ids),
    run: (test) => runOnce(setup, true, test),
    prepare: (test) => runOnce(setup, false, test),
  };
}

function pairOf(text: string): Properties {
  const [, key = '', value = ''] = /^([^=:]*)[=:]?(.*)$/s.exec(text) ?? [];
  return { [key.trim()]: value.trim() };
}

async function runOnce<R>(setup: Setup, refresh: boolean, test: (context: RunnerContext) => R): Promise<Awaited<R>> {
  const { env, profiles, parent, hidden } = setup;
  const context = createContext({
    env,
    profiles,
    parent,
    properties: merge(setup.properties),
    hasModule: (id) => (hidden.includes(id) || hidden.includes(packageOf(id)) ? false : undefined),
  });
  let result: Awaited<R>;
  try {
    for (const declare of [...setup.beans, ...setup.initializers]) await declare(context);
    context.import(setup.imports);
    const failure = refresh
      ? await context.refresh().then(
          () => undefined,
          (error: BeanbootError) => error,
        )
      : undefined;
    result = await test(viewOf(context, failure));
  } catch (error) {
    await context.close().catch((lost) => console.error(lost));
    throw error;
  }
  await context.close();
  return result;
}

/** A later value replaces an earlier one under any spelling, and a later list replaces the whole of an earlier one. */
function merge(all: readonly Properties[]): Properties {
  return Object.fromEntries(new Map(all.flatMap(leavesOf).map((leaf) => [identityOf(leaf[0]), leaf])).values());
}

/** Nested objects as dotted keys, with lists left whole. */
function leavesOf(properties: Properties): [string, unknown][] {
  return Object.entries(properties).flatMap(([key, value]): [string, unknown][] =>
    isPlainObject(value) ? leavesOf(value).map(([rest, leaf]) => [childKey(key, rest), leaf]) : [[key, value]],
  );
}

function viewOf(context: Context, failure: BeanbootError | undefined): RunnerContext {
  const refuse = (): never => {
    throw new BeanbootError('WRONG_STATE', `The context failed to start. ${failure?.message}`, { cause: failure });
  };
  const planner = plannerOf(context);
  const checks = {
    hasNamed: (name: string) => !!planner.overview()?.hasNamed(name),
    hasSingle: (type: TypeLike) => context.has(type) && planner.overview()?.count(typeOf(type)) === 1,
  };
  const refusals = {
    get: refuse,
    has: refuse,
    hasNamed: refuse,
    hasSingle: refuse,
    openScope: refuse,
    resolve: async () => refuse(),
  };
  return Object.assign(context, { failure }, checks, failure && refusals) as RunnerContext;
}
