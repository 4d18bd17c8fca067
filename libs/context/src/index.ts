// What the `beanboot` entry exports.
export type { Context, ContextOptions, StartupTiming } from './api.js';
export { createContext } from './context.js';
export type { BeanBuilder, ProvidedBean } from './define/bean-builder.js';
export type { Registry } from './define/declarations.js';
export type { Dependency, Injected, InjectedAll } from './define/dependency.js';
export type { Import } from './define/import.js';
export { configuration, type Configuration, type ConfigurationBuilder } from './expand/configuration.js';
export { select, type SelectorGroup } from './expand/select.js';
export { advice } from './extend/advice.js';
export { CurrentContext } from './extend/current-context.js';
export { applicationEvent, type ApplicationEvent } from './extend/events.js';
export { live, type Live } from './extend/live.js';
export { processBeans } from './extend/process-beans.js';
export { processDefinitions } from './extend/process-definitions.js';
export { run, Runner, type Initializer, type RunOptions } from './extend/run.js';
export { startupTiming } from './extend/timing.js';
export { lazy, type Lazy } from './instances/lazy.js';
export { LifecycleListener, type LifecycleEvent } from './instances/lifecycle.js';
export { scopeInput } from './instances/scope-input.js';
export type { Scope, ScopeInputs } from './instances/scope.js';
export { formatReport } from './report/format-report.js';
export type { Outcome, Report } from './report/report.js';
export { all, named, optional } from './wire/dependencies.js';
export { bind, properties } from './wire/properties.js';

// For libs that serve from a context, or look into one.
export { addEntryPoint, type EntryPoint, type EntryScope } from './extend/entry-point.js';
export {
  attachmentOf,
  hasLostBeans,
  hasLostSingletons,
  isContext,
  isInjected,
  isOfAnotherRelease,
  maskedIn,
  plannerOf,
  singletonAtWork,
  type Planner,
} from './extend/handle.js';
export { usesOf, type Use } from './extend/uses.js';
export type { Inputs } from './wire/node.js';
export { INSPECTOR, inspector, type Inspector } from './internals.js';
export type { Overview } from './report/overview.js';
export { declarationOf, type DeclaredSettings } from './wire/settings-keys.js';

// For libs that add a kind of import or of dependency.
export { blueprintIn, blueprintOf, subjectOf, type Blueprint } from './expand/blueprint.js';
export { BlueprintBuilder, type Defined } from './expand/configuration.js';
export type { StarterOff } from './expand/expansion.js';
export { importable, type DeferredGroup, type ImportSite, type Walk } from './expand/walk.js';
export { outlineOf } from './extend/outline.js';
export { byName, derivedType } from './wire/dependencies.js';
export { processSingletons } from './extend/process-beans.js';
export { propertiesIfUsed } from './wire/properties.js';
export type { Contribution, Stopwatch } from './api.js';
