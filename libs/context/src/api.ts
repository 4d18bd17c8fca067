/// <reference lib="esnext.disposable" preserve="true" />
/// <reference types="node" preserve="true" />
import { type Token, type TypeLike } from '#conditions';
import type { Environment, EnvironmentOptions } from '#environment';
import type { BeanBuilder, BuilderOfPromise } from './define/bean-builder.js';
import type { Registry } from './define/declarations.js';
import type { Dependency } from './define/dependency.js';
import type { Scope, ScopeInputs } from './instances/scope.js';
import type { Report, Timing } from './report/report.js';
import type { Node } from './wire/node.js';

export interface ContextOptions extends EnvironmentOptions {
  /** A context whose beans and settings this one also sees. */
  readonly parent?: Context;
  /** Milliseconds after which `refresh()` fails with `TIMEOUT`, naming the beans still pending. */
  readonly timeout?: number;
  /** `startupTiming()` adds the time of each stage and bean to the report. */
  readonly timing?: StartupTiming;
  /** @internal What the starters under a root add to a `run()`. */
  readonly contributionsAt?: (root: string) => readonly Contribution[] | Promise<readonly Contribution[]> | undefined;
}

/** A starter's module, whose default export is one or more listeners or initializers. */
export interface Contribution {
  readonly kind: 'listeners' | 'initializers';
  readonly origin: string;
  load(): Promise<object>;
}

/** Definitions, and then the beans that they give. Registration closes once planning begins. */
export interface Context extends Registry, AsyncDisposable {
  /** Begins a definition that replaces every other bean of the type and answers to their names. */
  override<T extends Promise<unknown>>(type: Token<T>): BuilderOfPromise<T>;
  override<T>(type: TypeLike<T>): BeanBuilder<T>;
  /** Every decision and its reasons. It plans if that is not done, runs no factory, and works after a failure. */
  report(): Promise<Report>;
  /** Says which bean a type or name gives, and why each of the others was passed over. */
  explain(type: TypeLike | string): Promise<string>;
  /**
   * Plans, and then builds the eager singletons. Calls share one run. On failure it disposes what it built, and
   * the next call starts afresh.
   */
  refresh(): Promise<void>;
  /** A bean, at once. One that is async and not yet built is `WRONG_STATE`: use `resolve`. */
  get<T>(dependency: Dependency<T>): T;
  /** A bean, once it is built. Refreshes the context if that is not done. */
  resolve<T>(dependency: Dependency<T>): Promise<T>;
  /** Whether a registered bean answers to the type. */
  has(type: TypeLike): boolean;
  /** Opens a request scope, giving values to `scopeInput` tokens. The caller closes it. */
  openScope<const T extends readonly unknown[] = []>(inputs?: ScopeInputs<T>): Scope;
  /** The settings. Readable once planned. */
  readonly environment: Environment;
  /** Disposes every bean, dependents first. Safe to call twice, or during a refresh. */
  close(): Promise<void>;
}

declare const timingBrand: unique symbol;

export interface StartupTiming {
  readonly [timingBrand]: true;
  /** @internal */
  start(): Stopwatch;
}

/** Times one attempt to start. */
export interface Stopwatch {
  /** Ends a stage. */
  lap(stage: 'environment' | 'imports' | 'conditions' | 'wiring' | 'build'): void;
  /** Runs a bean's own code. */
  time<T>(node: Node, work: () => T): T;
  timing(): Timing;
}
