import type { ConditionLike, Type } from '#conditions';
import type { Dependency } from './dependency.js';

export type BeanScope = 'singleton' | 'prototype' | 'request';

/** Shared by all the lists that a definition leaves empty. Lists are replaced, never changed. */
export const EMPTY: readonly never[] = [];

/** What the user has said of one bean. */
export interface Definition {
  readonly type: Type | undefined;
  readonly kind: 'class' | 'factory' | 'value' | undefined;
  readonly provider: unknown;
  readonly dependencies: readonly Dependency[];
  readonly scope: BeanScope;
  readonly conditions: readonly ConditionLike[];
  readonly tags: readonly string[];

  readonly name?: string;
  readonly otherNames?: readonly string[];
  /** More types that it answers to. */
  readonly otherTypes?: readonly Type[];
  readonly dependsOn?: readonly Dependency[];
  readonly primary?: boolean;
  readonly fallback?: boolean;
  readonly qualified?: boolean;
  readonly lazy?: boolean;
  readonly order?: number;
  readonly description?: string;
  /** The type of which it replaces every other bean. */
  readonly overrides?: Type;
  readonly winsFor?: readonly Type[];
  readonly init?: (bean: never) => unknown;
  readonly dispose?: (bean: never) => unknown;
  /** A misuse of the builder, kept so that it is reported with all other faults. */
  readonly flaw?: 'type' | 'two providers';
}

/** A definition while its builder is still at work. */
export type Draft = { -readonly [K in keyof Definition]: Definition[K] };

export function createDraft(type?: Type): Draft {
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

/** The types that a definition names, its own first. */
export function declaredTypes({ type, kind, provider, otherTypes = EMPTY }: Definition): Type[] {
  return [type, kind === 'class' && provider, ...otherTypes].filter(Boolean) as Type[];
}

/** The types that its bean answers to: those that it names, and their superclasses. */
export function typesOf(definition: Definition): Type[] {
  const { type, kind, provider, otherTypes } = definition;
  const own = type ?? (kind === 'class' ? (provider as Type) : undefined);
  const hasOneType = own && !otherTypes && (kind !== 'class' || provider === own) && !superclassOf(own);
  return hasOneType ? [own] : withSuperclasses(declaredTypes(definition));
}

/** What errors and the report call its bean. */
export function nameOf({ name }: Definition, types: readonly Type[]): string {
  return name ?? (types[0]?.name || 'anonymous');
}

function superclassOf(type: Type): Type | undefined {
  const above = Object.getPrototypeOf(type);
  return above?.prototype ? above : undefined;
}

function withSuperclasses(declared: readonly Type[]): Type[] {
  const types = new Set(declared);
  for (const type of types) types.add(superclassOf(type) ?? type);
  return [...types];
}
