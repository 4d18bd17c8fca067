import type { Candidate, ConditionLike } from '#conditions';
import { isPromise, type Environment } from '#environment';
import type { Blueprint } from '../define/configuration.js';
import { Declarations } from '../define/declarations.js';
import { EMPTY, type Definition } from '../define/definition.js';

/** A configuration in one plan. The application itself is the root node. */
export interface ConfigurationNode extends Candidate {
  readonly blueprint?: Blueprint;
  /** Its importers. */
  readonly needs: ConfigurationNode[];
  /** `application`, or the chain of packages that brought it. */
  readonly origin: string;
  /** The imports that rank right after it, in order. Deferred ones rank elsewhere. */
  readonly children: ConfigurationNode[];
  definitions: Definition[];
  expanded?: boolean;
  excluded?: boolean;
}

export function createNode(name: string, origin: string, blueprint?: Blueprint): ConfigurationNode {
  const conditions: readonly ConditionLike[] = blueprint?.conditions ?? EMPTY;
  return {
    name,
    origin,
    blueprint,
    definition: { conditions, tags: EMPTY },
    types: EMPTY,
    needs: [],
    children: [],
    definitions: [],
    from: 0,
    to: 0,
    registered: undefined,
    questions: undefined,
    gate: undefined,
  };
}

/** Runs a configuration's `define`. */
export function declarationsOf(blueprint: Blueprint, environment: Environment): Declarations {
  const declarations = Object.assign(new Declarations().import(blueprint.imports), { environment });
  const result = blueprint.declare?.(declarations);
  declarations.sealed = true;
  if (!isPromise(result)) return declarations;
  result.catch(() => {});
  throw new TypeError('define() cannot be async. Await inside a factory or a selector instead.');
}
