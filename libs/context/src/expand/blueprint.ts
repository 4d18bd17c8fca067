import type { ConditionLike, Guarded } from '#conditions';
import { isPromise, type Environment, type Source } from '#environment';
import { Registrar, type Declarations, type Registry } from '../define/declarations.js';
import { EMPTY } from '../define/definition.js';
import type { Import } from '../define/import.js';

/** What `define` declares beans with. */
export interface ConfigurationRegistry extends Registry {
  readonly environment: Environment;
}

/** What the user has said of a configuration. */
export interface Blueprint {
  readonly name: string;
  readonly conditions: readonly ConditionLike[];
  readonly imports: readonly Import[];
  readonly sources: readonly Source[];
  readonly declare?: (registry: ConfigurationRegistry) => unknown;
  /** No other configuration of a context may have its name, so the name stands for it. */
  readonly isUnique?: boolean;
  /** With its name, what it has in common with its twin in the other module format. */
  readonly packageName?: string;
}

export function blueprintOf(name: string): Blueprint {
  return { name, conditions: [], imports: [], sources: [] };
}

/** The blueprint of an import, if that is a configuration. */
export function blueprintIn(item: unknown): Blueprint | undefined {
  return (item as { readonly blueprint?: Blueprint } | undefined)?.blueprint;
}

/** A configuration as its conditions see it. */
export function subjectOf({ name, conditions }: Pick<Blueprint, 'name' | 'conditions'>): Guarded {
  return { name, types: EMPTY, definition: { conditions, tags: EMPTY } };
}

/** Runs a configuration's `define`. */
export function declarationsOf(blueprint: Blueprint, environment: Environment): Declarations {
  const registrar = Object.assign(new Registrar().import(blueprint.imports), { environment });
  const result = blueprint.declare?.(registrar);
  const declarations = registrar.seal();
  if (!isPromise(result)) return declarations;
  result.catch(() => {});
  throw new TypeError('define() cannot be async. Await inside a factory or a selector instead.');
}
