import type { ConditionLike, Type } from '#conditions';
import type { Dependency } from './dependency.js';

export type BeanScope = 'singleton' | 'prototype' | 'request';

/** Shared by all the lists that a definition leaves empty. Lists are replaced, never changed. */
export const EMPTY: readonly never[] = [];

/** What a builder records. The fields that every start reads come first, so that definitions share one shape. */
export interface Definition {
  type: Type | undefined;
  /** An adapter is made by beanboot itself, and takes its arguments as one list. */
  kind: 'class' | 'factory' | 'value' | 'adapter' | undefined;
  provider: unknown;
  dependencies: readonly Dependency[];
  scope: BeanScope;
  conditions: readonly ConditionLike[];
  tags: readonly string[];
  name?: string;
  aliases?: readonly Type[];
  dependsOn?: readonly Dependency[];
  primary?: boolean;
  fallback?: boolean;
  qualified?: boolean;
  lazy?: boolean;
  order?: number;
  description?: string;
  overrides?: boolean;
  /** An adapter whose promise is awaited, as a factory's is. */
  awaited?: boolean;
  init?: (bean: never) => unknown;
  dispose?: (bean: never) => unknown;
  /** A misuse of the builder, kept so that it is reported with all other faults. */
  flaw?: 'type' | 'providers';
}

export function createDefinition(type?: Type): Definition {
  return {
    type,
    kind: undefined,
    provider: undefined,
    dependencies: EMPTY,
    scope: 'singleton',
    conditions: EMPTY,
    tags: EMPTY,
  };
}
