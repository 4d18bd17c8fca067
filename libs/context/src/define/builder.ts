import {
  onBean,
  onMissing,
  queryOf,
  typeOf,
  type BeanQueryArguments,
  type ConditionLike,
  type Type,
} from '#conditions';
import { wrongState } from '#environment';
import { EMPTY, type BeanScope, type Definition, type Draft } from './definition.js';
import type { Dependency } from './dependency.js';

export interface Sealable {
  readonly sealed: boolean;
}

export function registrationClosed(): never {
  throw wrongState('Planning has begun. Declare beans before refresh(), report() or a handler.');
}

/** Fills in a definition. `BeanBuilder` has the types and the meaning of each method. */
export class Builder {
  constructor(
    protected readonly definition: Draft,
    private readonly registry: Sealable,
  ) {}

  private set(change: Partial<Definition>): this {
    if (this.registry.sealed) registrationClosed();
    Object.assign(this.definition, change);
    return this;
  }

  protected provide(kind: Definition['kind'], provider: unknown, dependencies: readonly Dependency[] = EMPTY): this {
    const { definition, registry } = this;
    if (registry.sealed) registrationClosed();
    if (definition.kind) definition.flaw = 'two providers';
    definition.kind = kind;
    definition.provider = provider;
    definition.dependencies = dependencies;
    return this;
  }

  class(type: unknown, dependencies?: readonly Dependency[]): this {
    return this.provide('class', type, dependencies);
  }

  factory(first: unknown, create?: unknown): this {
    return Array.isArray(first) ? this.provide('factory', create, first) : this.provide('factory', first);
  }

  value(value: unknown): this {
    return this.provide('value', value);
  }

  when(...conditions: readonly ConditionLike[]): this {
    return this.set({ conditions: [...this.definition.conditions, ...conditions] });
  }

  onBean(...query: BeanQueryArguments): this {
    return this.when(onBean(...query));
  }

  onMissing(...query: BeanQueryArguments): this {
    const [first] = queryOf(query).types ?? [];
    return this.when(onMissing(...query)).set({ type: this.definition.type ?? (first && typeOf(first)) });
  }

  named(name: string): this {
    return this.set({ name });
  }

  alias(...names: readonly string[]): this {
    return this.set({ otherNames: [...(this.definition.otherNames ?? EMPTY), ...names] });
  }

  as(...types: readonly Type[]): this {
    return this.set({ otherTypes: [...(this.definition.otherTypes ?? EMPTY), ...types] });
  }

  tag(...tags: readonly string[]): this {
    return this.set({ tags: [...this.definition.tags, ...tags] });
  }

  describe(description: string): this {
    return this.set({ description });
  }

  primary(): this {
    return this.set({ primary: true });
  }

  fallback(): this {
    return this.set({ fallback: true });
  }

  qualified(): this {
    return this.set({ qualified: true });
  }

  order(order: number): this {
    return this.set({ order });
  }

  scope(scope: BeanScope): this {
    return this.set({ scope });
  }

  lazy(lazy = true): this {
    return this.set({ lazy });
  }

  dependsOn(...dependencies: readonly Dependency[]): this {
    return this.set({ dependsOn: [...(this.definition.dependsOn ?? EMPTY), ...dependencies] });
  }

  init(init: Definition['init']): this {
    return this.set({ init });
  }

  dispose(dispose: Definition['dispose']): this {
    return this.set({ dispose });
  }
}
