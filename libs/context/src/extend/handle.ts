// With entry-point.ts, the one way in which other libs reach a context beyond its public API.
import { typeOf, type TypeLike } from '#conditions';
import { maskThrown, type LayeredEnvironment } from '#environment';
import type { Context, ContextOptions } from '../api.js';
import type { RequestScope, Scope } from '../instances/scope.js';
import { INTERNALS, internalsOf, LAYOUT } from '../internals.js';
import { overviewOf, type Overview } from '../report/overview.js';
import { reachedFrom, successorsOf, type Node } from '../wire/node.js';

/** Plans a context without starting it, and looks at the result. */
export interface Planner {
  /** They can be replaced until planning begins. */
  options: ContextOptions;
  /** How far planning has come, if it has begun. */
  readonly currentStage: 'environment' | 'imports' | 'wiring' | undefined;
  /** There are none until they are loaded. */
  readonly environment: LayeredEnvironment | undefined;
  plan(): Promise<void>;
  /** There is none until the context is wired. */
  overview(): Overview | undefined;
  /** A new context with the same declarations and entry points. */
  copy(options: ContextOptions): Context;
}

export function plannerOf(context: Context): Planner {
  const internals = internalsOf(context);
  return {
    get options() {
      return internals.options;
    },
    set options(options) {
      internals.options = options;
    },
    get currentStage() {
      return internals.attempt?.currentStage;
    },
    get environment() {
      return internals.attempt?.plan.environment;
    },
    plan: async () => void (await internals.ensureAttempt().planned()),
    overview: () => internals.attempt && overviewOf(internals.attempt.plan),
    copy: (options) => internals.copy(options),
  };
}

export function isContext(value: unknown): value is Context {
  return typeof value === 'object' && value !== null && INTERNALS in value;
}

/** Whether it is a context whose insides this release cannot read, as one in an older bundle is. */
export function isOfAnotherRelease(value: unknown): boolean {
  if (isContext(value)) return Reflect.get(value, INTERNALS).layout !== LAYOUT;
  // The first release did not mark its contexts.
  const methods = ['bean', 'refresh', 'explain', 'openScope'];
  return (
    typeof value === 'object' && !!value && methods.every((name) => typeof Reflect.get(value, name) === 'function')
  );
}

/** What was thrown, with the secrets that a context knows masked. */
export function maskedIn(context: Context, thrown: unknown): unknown {
  const environment = internalsOf(context).attempt?.plan.environment;
  return environment ? maskThrown(thrown, environment.secrets) : thrown;
}

/** If a request has set off the building of a singleton, and the caller is that singleton's code, whether it is built yet. */
export function singletonAtWork(context: Context): 'building' | 'built' | undefined {
  const singleton = internalsOf(context).instances?.relatives.ambient.current?.singleton;
  return singleton && (singleton.phase === 'building' ? 'building' : 'built');
}

/** Whether the scope, its context or an ancestor has disposed a bean, so that work in it can no longer count on them. */
export function hasLostBeans(scope: Scope): boolean {
  return (scope as RequestScope).hasLostBeans;
}

/** The same for what outlasts a scope. */
export function hasLostSingletons(context: Context): boolean {
  return internalsOf(context).instances?.owner.hasLostBeans ?? true;
}

/** Whether a bean of the context injects those of a type. With none registered, there is none left over either. */
export function isInjected(context: Context, type: TypeLike): boolean {
  const graph = internalsOf(context).attempt?.plan.results?.graph;
  const beans = new Set(graph?.beansUnder(typeOf(type)));
  if (!graph || !beans.size) return true;
  const isOfType = ({ bean }: Node): boolean => !!bean && beans.has(bean);
  return [...reachedFrom(graph.nodes)].some((node) => !isOfType(node) && successorsOf(node).some(isOfType));
}

/** State that belongs to a context, and outlasts a failed start. Both module formats find it by a registered symbol. */
export function attachmentOf<T>(context: Context, key: symbol, create: () => T): T {
  const { attachments } = internalsOf(context);
  if (!attachments.has(key)) attachments.set(key, create());
  return attachments.get(key) as T;
}
