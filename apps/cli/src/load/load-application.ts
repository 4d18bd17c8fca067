import { isContext, plannerOf, type Context, type ContextOptions, type Planner } from '#context';
import { IN_USE, type Entry, type HandlerFacts } from '#lambda';
import { describeError, didYouMean, type Preflight } from '#environment';
import { keepSecretsOf } from '../known-secrets.js';
import { UsageError } from '../terminal.js';
import { exportNamed, functionsIn, parseTarget } from './find-handler.js';
import { LoadInspector } from './inspector.js';
import { loaderFor, useRoot } from './load-module.js';
import { otherRelease, refuseOtherRelease } from './other-release.js';
import { usualContextModule, usualHandlersModule } from './usual-modules.js';

export interface PlanOptions {
  readonly root?: string;
  readonly profile?: readonly string[];
  readonly set?: Readonly<Record<string, string>>;
}

/** A context that a module made, and that has built nothing. */
export interface LoadedContext {
  /** The exports of its handlers, as far as they can be told. */
  readonly handlers: readonly string[];
  /** What those that are checked say of themselves. */
  readonly facts: readonly HandlerFacts[];
  /** What a check of it cannot see. */
  readonly caveats: readonly string[];
  /** Plans a copy of it and of its parents. `onBegin` hears of each copy as its turn comes. */
  plan(options: PlanOptions, preflight?: Preflight, onBegin?: (planner: Planner) => void): Promise<Context>;
}

interface LoadOptions extends PlanOptions {
  /** For what the module plans as it loads. */
  readonly preflight?: Preflight;
  /** The module is an entry of a bundle: it need not export a context, and nothing that it exports is called. */
  readonly isEntry?: boolean;
  /** Under lazy initialization, a target that names one handler has only that handler's needs planned. */
  readonly narrows?: boolean;
}

/** A module that could not be loaded with dummies in place of the beans that it takes at its top level. */
export class NeedsBeans extends Error {}

export function profilesOf(given: readonly string[] = []): string[] {
  return given
    .flatMap((names) => names.split(','))
    .map((name) => name.trim())
    .filter(Boolean);
}

/** The contexts of a module's handlers, or else the one that it exports or makes. No factory runs. */
export async function loadApplication(given: string | undefined, options: LoadOptions): Promise<LoadedContext[]> {
  useRoot(options.root);
  const target = given ?? usualContextModule(options.root) ?? usualHandlersModule(options.root);
  if (!target)
    throw new UsageError('Name the module that exports the context or the handlers. There is no src/context.ts here.');
  const { file, name } = parseTarget(target);

  const {
    inspector,
    exports,
    result: contexts,
  } = await inspectModule(file, options, (watching, all) =>
    choose(watching, all, { file, name, isEntry: options.isEntry }),
  );

  const only =
    options.narrows && !inspector.startedEarly && typeof exportNamed(exports, name ?? '') === 'function'
      ? name
      : undefined;
  if (only) Reflect.set(globalThis, IN_USE, { exports, name: only } satisfies Entry);
  const exported = functionsIn(exports);
  const nameOf = (ready: unknown): string | undefined =>
    exported.find(([, it]) => Reflect.get(it, 'ready') === ready)?.[0];
  for (const { rename, ready } of inspector.handlers) {
    if ((nameOf(ready) ?? 'handler') !== 'handler') rename(`The handler ${nameOf(ready)}`);
  }
  // Conditions are to decide as they will where these handlers run.
  if (inspector.handlers.length) process.env.AWS_LAMBDA_FUNCTION_NAME ??= 'local-function';

  const named = inspector.handlers.filter(({ ready }) => ready === Object(exportNamed(exports, name ?? '')).ready);
  return contexts.map((context) => ({
    caveats: caveatsOf(
      inspector,
      exported.map(([name]) => name),
    ),
    facts: (named.length ? named : inspector.handlers).filter((it) => it.context === context).map(({ facts }) => facts),
    handlers: only ? [only] : inspector.handlers.flatMap((it) => (it.context === context && nameOf(it.ready)) || []),
    plan: (overrides, preflight, onBegin) =>
      planCopy(inspector, context, (own) => adjusted(own, overrides, preflight), onBegin),
  }));
}

/** Loads a module so that its contexts build nothing. `also` runs while they are still watched for. */
export async function inspectModule<T>(
  file: string,
  options: LoadOptions,
  also: (inspector: LoadInspector, exports: Record<string, unknown>) => T | Promise<T>,
): Promise<{ readonly inspector: LoadInspector; readonly exports: Record<string, unknown>; readonly result: T }> {
  const load = await loaderFor(file);
  Reflect.set(globalThis, IN_USE, 'all');
  const inspector = new LoadInspector((own) => adjusted(own, options, options.preflight));
  return inspector.watch(async () => {
    const exports = await load().catch((cause) => {
      if (!inspector.gaveDummy) throw cause;
      throw new NeedsBeans(
        `${file} cannot be checked, because it uses a bean as it loads and a check builds none. Use the bean inside a handler or a factory. (${describeError(cause)})`,
      );
    });
    return { inspector, exports, result: await also(inspector, exports) };
  });
}

function caveatsOf({ gaveDummy, handlers }: LoadInspector, functions: readonly string[]): string[] {
  const caveats: string[] = [];
  if (gaveDummy)
    caveats.push(
      'The module takes a bean as it loads, and was given a dummy. What depends on the real one is not checked.',
    );
  if (!handlers.length && functions.includes('handler')) {
    caveats.push(
      'No handler was made with beanboot/lambda as the module loaded, so what handler needs is not checked.',
    );
  }
  return caveats;
}

/** For the commands that show one context. */
export async function planContext(target: string | undefined, options: PlanOptions): Promise<Context> {
  const [context, other] = await loadApplication(target, options);
  if (!context) throw new UsageError(`${target} makes no context.`);
  if (other)
    throw new UsageError(
      `The handlers of ${target} have several contexts. Name one handler, as ${target}#${context.handlers[0] ?? 'name'}.`,
    );
  return context.plan(options);
}

/** A context's options, with what the command was given. */
export function adjusted(own: ContextOptions, { profile, set }: PlanOptions, preflight?: Preflight): ContextOptions {
  const profiles = profile && { 'beanboot.profiles.active': profilesOf(profile).join(',') };
  return { ...own, preflight, properties: { ...own.properties, ...profiles, ...set } };
}

export async function planCopy(
  inspector: LoadInspector,
  context: Context,
  adjust: (options: ContextOptions) => ContextOptions,
  onBegin?: (planner: Planner) => void,
): Promise<Context> {
  const options = inspector.contexts.get(context) ?? plannerOf(context).options;
  const parent = options.parent && (await planCopy(inspector, options.parent, adjust, onBegin));
  const copy = plannerOf(context).copy({ ...adjust(options), parent });
  keepSecretsOf(copy);
  const planner = plannerOf(copy);
  onBegin?.(planner);
  await planner.plan();
  return copy;
}

async function choose(
  { contexts, handlers }: LoadInspector,
  exports: Record<string, unknown>,
  { file, name, isEntry }: { readonly file: string; readonly name?: string; readonly isEntry?: boolean },
): Promise<Context[]> {
  const named = name === undefined ? undefined : exportNamed(exports, name);
  if (name !== undefined && (isEntry ? typeof named !== 'function' : !named)) {
    const known = functionsIn(exports).map(([key]) => key);
    throw new UsageError(
      `${file} exports no ${isEntry ? 'function' : 'handler or context'} ${name}.${didYouMean(name, known)}`,
    );
  }
  if (isContext(named)) return [named];

  const own = handlers.find(({ ready }) => ready === (named as { ready?: unknown } | undefined)?.ready);
  if (own) return [own.context];
  // Middleware hides which context a handler has, so then all are meant.
  if (handlers.length) return [...new Set(handlers.map(({ context }) => context))];
  // The first release does not tell of its handlers and contexts.
  if (functionsIn(exports).some(([, it]) => Object.hasOwn(it, 'ready'))) throw otherRelease();
  if (!contexts.size) Object.values(exports).forEach(refuseOtherRelease);
  if (isEntry) return [...contexts.keys()];

  const picked = named ?? pick(exports, contexts.size > 0);
  // A module with a plain function for a handler keeps its context to itself.
  if (!picked && contexts.size) return [...contexts.keys()];
  if (!picked)
    throw new UsageError(
      `${file} has no handler, and does not export exactly one context, or one function that makes it. Name it as ${file}#name.`,
    );
  const context: unknown = typeof picked === 'function' ? await picked() : picked;
  if (isContext(context)) return [context];
  refuseOtherRelease(context);
  throw new UsageError(`What ${file} exports is no context, and makes none.`);
}

/** A function is called only if it is the default export or the only one, and no handler, since that may do harm. */
function pick(module: Record<string, unknown>, hasMadeContext: boolean): unknown {
  const isCommonJs = !!(module.default as { __esModule?: boolean } | undefined)?.__esModule;
  const exports = isCommonJs ? (module.default as Record<string, unknown>) : module;
  const namesOf = (test: (value: unknown, name: string) => boolean): string[] =>
    Object.keys(exports).filter((key) => test(exports[key], key));
  const isMaker = (value: unknown, name: string): boolean =>
    typeof value === 'function' &&
    Object.getOwnPropertyDescriptor(value, 'prototype')?.writable !== false &&
    name !== 'handler' &&
    !(hasMadeContext && value.length > 0);

  const [names = []] = [namesOf(isContext), namesOf(isMaker)].filter((list) => list.length);
  const chosen = names.length === 1 ? names[0] : names.find((key) => key === 'default' || key === 'context');
  return chosen && exports[chosen];
}
