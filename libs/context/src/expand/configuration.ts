import {
  onBean,
  onMissing,
  type QueryLike,
  type BeanQueryArguments,
  type ConditionLike,
  type TypeLike,
} from '#conditions';
import type { Source } from '#environment';
import type { Import } from '../define/import.js';
import { blueprintOf, type Blueprint, type ConfigurationRegistry } from './blueprint.js';
import { importable } from './walk.js';

/** A named group of beans. It is immutable, and any number of contexts can import it. */
export interface Configuration extends Import {
  readonly name: string;
}

/** Each method returns a new builder; `define` comes last. */
export interface ConfigurationBuilder<Result = Configuration> {
  /** Applies the configuration only if all the conditions hold. */
  when(...conditions: readonly ConditionLike[]): this;
  onBean(...types: readonly TypeLike[]): this;
  onBean(query: QueryLike): this;
  /** The configuration's own beans do not count, and neither do those of what it alone imports. */
  onMissing(...types: readonly TypeLike[]): this;
  onMissing(query: QueryLike): this;
  imports(...imports: readonly (Import | readonly Import[])[]): this;
  /** Attaches settings, such as a `configFile()`. They rank just above the defaults, and a later one wins. */
  sources(...sources: readonly Source[]): this;
  /** `declare` may run more than once, and also for the report of a skipped configuration. It must only declare. */
  define(declare?: (registry: ConfigurationRegistry) => unknown): Result;
}

/** The inside of a configuration. */
export interface Defined extends Configuration {
  readonly blueprint: Blueprint;
}

/**
 * Begins a configuration.
 *
 * @example
 * const billing = configuration('billing').when(onProfile('!test')).define((c) => c.bean().class(Invoices));
 */
export function configuration(name: string): ConfigurationBuilder {
  return new BlueprintBuilder(blueprintOf(name));
}

export class BlueprintBuilder<B extends Blueprint = Blueprint> implements ConfigurationBuilder {
  constructor(protected readonly blueprint: B) {}

  protected with(change: Partial<B | Blueprint>): this {
    return new (this.constructor as new (blueprint: B) => this)({ ...this.blueprint, ...change });
  }

  when(...conditions: readonly ConditionLike[]): this {
    return this.with({ conditions: [...this.blueprint.conditions, ...conditions] });
  }

  onBean(...query: BeanQueryArguments): this {
    return this.when(onBean(...query));
  }

  onMissing(...query: BeanQueryArguments): this {
    return this.when(onMissing(...query));
  }

  imports(...imports: readonly (Import | readonly Import[])[]): this {
    return this.with({ imports: [...this.blueprint.imports, ...imports.flat()] });
  }

  sources(...sources: readonly Source[]): this {
    return this.with({ sources: [...this.blueprint.sources, ...sources] });
  }

  define(declare?: Blueprint['declare']): Defined {
    const blueprint = { ...this.blueprint, declare };
    const entry = importable((walk, site) => walk.enter(blueprint, site));
    return Object.freeze({ ...entry, name: blueprint.name, blueprint });
  }
}
