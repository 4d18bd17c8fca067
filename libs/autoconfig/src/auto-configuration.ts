import {
  BlueprintBuilder,
  blueprintOf,
  importable,
  type Blueprint,
  type Configuration,
  type ConfigurationBuilder,
  type Defined,
} from '#context';
import { shared } from '#environment';
import { joinSelection } from './selection.js';

declare const autoBrand: unique symbol;

/** A configuration that ranks after the application's own, in sorted order, however it is imported. */
export interface AutoConfiguration extends Configuration {
  readonly [autoBrand]: true;
}

export interface AutoConfigurationBuilder extends ConfigurationBuilder<AutoConfiguration> {
  /** Ranks after these. It only orders: it neither imports nor requires them. */
  after(...others: readonly (string | AutoConfiguration)[]): this;
  before(...others: readonly (string | AutoConfiguration)[]): this;
  /** Where `before` and `after` leave it open, lower ranks first. The default is 0, and ties go by name. */
  order(order: number): this;
  /** Names that it used to have. Exclusions, `before` and `after` that still use them apply to it. */
  replaces(...oldNames: readonly string[]): this;
}

export interface AutoBlueprint extends Blueprint {
  readonly after: readonly (string | Auto)[];
  readonly before: readonly (string | Auto)[];
  readonly order: number;
  readonly replaces: readonly string[];
  /** What it has in common with its twin in the other module format. */
  readonly identity?: object;
}

/** The inside of an auto-configuration. */
export interface Auto extends Defined, AutoConfiguration {
  readonly blueprint: AutoBlueprint;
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

/** Begins one of beanboot's own, which a program may meet in both module formats. */
export function builtInAutoConfiguration(name: string): AutoConfigurationBuilder {
  return new AutoBuilder({ ...autoBlueprintOf(name), identity: shared(`auto-configuration ${name}`, {}) });
}

function autoBlueprintOf(name: string): AutoBlueprint {
  return { ...blueprintOf(name), after: [], before: [], order: 0, replaces: [] };
}

export function isAuto(value: unknown): value is Auto {
  return Array.isArray((value as Auto | undefined)?.blueprint?.after);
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
    const entry = importable((expansion, site) => joinSelection(expansion, { site, candidates: [{ auto }] }));
    const auto = Object.freeze({ ...super.define(declare), ...entry }) as Auto;
    return auto;
  }
}
