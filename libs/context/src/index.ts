export { pendingIn } from './build/start.js';
export { createContext, type Container } from './container.js';
export type { Context, ContextOptions, Registry } from './context.js';
export type { BeanBuilder, ProvidedBean } from './define/bean-builder.js';
export {
  BlueprintBuilder,
  blueprintOf,
  configuration,
  type Blueprint,
  type Configuration,
  type ConfigurationBuilder,
  type Defined,
} from './define/configuration.js';
export type { Dependency, Injected, InjectedAll } from './define/dependency.js';
export { importable, type Import } from './define/import.js';
export { select, type SelectorGroup } from './define/select.js';
export type { DeferredGroup, Expansion, ImportSite, StarterOff } from './expand/expansion.js';
export { createNode, declarationsOf, type ConfigurationNode } from './expand/node.js';
export { advice } from './extend/advice.js';
export { applicationEvent, type ApplicationEvent } from './extend/events.js';
export { LifecycleListener, type LifecycleEvent } from './extend/lifecycle.js';
export { processBeans } from './extend/process-beans.js';
export { processDefinitions } from './extend/process-definitions.js';
export { run, Runner, type Initializer, type RunOptions } from './extend/run.js';
export { startupTiming, type StartupTiming } from './extend/timing.js';
export { INSPECTOR, inspector, type Inspector } from './inspector.js';
export { createAdapter, createBean, type Bean } from './plan/bean.js';
export type { Demand } from './plan/make-plan.js';
export type { Plan } from './plan/plan.js';
export { formatReport } from './report/format-report.js';
export type { Outcome, Report } from './report/report.js';
export { start } from './serve/access.js';
export { RequestScope, type Inputs, type Scope } from './serve/scope.js';
export { locate } from './wire/choose.js';
export { demand } from './wire/demand.js';
export { all, byName, CurrentContext, implicitType, named, optional, scopeInput } from './wire/dependencies.js';
export { lazy, type Lazy } from './wire/lazy.js';
export { bind, declarationOf, keysOf, properties } from './wire/properties.js';
