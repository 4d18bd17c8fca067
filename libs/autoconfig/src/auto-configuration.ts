import {
  BlueprintBuilder,
  blueprintOf,
  importable,
  type Blueprint,
  type ConfigurationBuilder,
  type Defined,
} from '#context';
import type { Auto, AutoBlueprint, AutoConfiguration } from './auto.js';
import { joinSelection } from './selection.js';

export interface AutoConfigurationBuilder extends ConfigurationBuilder<AutoConfiguration> {
  /** Ranks after these. It only orders: it neither imports nor requires them. */
  after(...others: readonly (string | AutoConfiguration)[]): this;
  before(...others: readonly (string | AutoConfiguration)[]): this;
  /** Where `before` and `after` leave it open, lower ranks first. The default is 0, and ties go by name. */
  order(order: number): this;
  /** Names that it used to have. Exclusions, `before` and `after` that still use them apply to it. */
  replaces(...oldNames: readonly string[]): this;
}

/**
 * Begins an auto-configuration. Its name is how others exclude it and order themselves around it.
 *
 * @example
 * export default autoConfiguration('cache').when(onModule('lru-cache')).define((c) => {
 *   c.bean(Cache).onMissing().factory(async () => new (await import('lru-cache')).LRUCache({ max: 500 }));
 * });
 */
export function autoConfiguration(name: string): AutoConfigurationBuilder {
  return new AutoBuilder(autoBlueprintOf(name));
}

/** Begins an auto-configuration that counts as one where a program meets it in both module formats of its package. */
export function sharedAutoConfiguration(packageName: string, name: string): AutoConfigurationBuilder {
  return new AutoBuilder({ ...autoBlueprintOf(name), packageName });
}

function autoBlueprintOf(name: string): AutoBlueprint {
  return { ...blueprintOf(name), isUnique: true, after: [], before: [], order: 0, replaces: [] };
}

class AutoBuilder extends BlueprintBuilder<AutoBlueprint> implements AutoConfigurationBuilder {
  after(...others: readonly (string | AutoConfiguration)[]): this {
    return this.with({ after: [...this.blueprint.after, ...(others as Auto[])] });
  }

  before(...others: readonly (string | AutoConfiguration)[]): this {
    return this.with({ before: [...this.blueprint.before, ...(others as Auto[])] });
  }

  order(order: number): this {
    return this.with({ order });
  }

  replaces(...oldNames: readonly string[]): this {
    return this.with({ replaces: [...this.blueprint.replaces, ...oldNames] });
  }

  override define(declare?: Blueprint['declare']): Auto {
    const entry = importable((walk, site) => joinSelection(walk, { site, candidates: [{ auto }] }));
    const defined: Defined = Object.freeze({ ...super.define(declare), ...entry });
    const auto = defined as Auto;
    return auto;
  }
}
