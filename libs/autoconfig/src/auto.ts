import { blueprintIn, type Blueprint, type Configuration, type Defined } from '#context';

declare const autoBrand: unique symbol;

/** A configuration that ranks after the application's own, in sorted order, however it is imported. */
export interface AutoConfiguration extends Configuration {
  readonly [autoBrand]: true;
}

export interface AutoBlueprint extends Blueprint {
  readonly after: readonly (string | Auto)[];
  readonly before: readonly (string | Auto)[];
  readonly order: number;
  readonly replaces: readonly string[];
}

/** The inside of an auto-configuration. */
export interface Auto extends Defined, AutoConfiguration {
  readonly blueprint: AutoBlueprint;
}

export function isAuto(value: unknown): value is Auto {
  return 'after' in (blueprintIn(value) ?? {});
}
