import {
  Binding,
  descendantsIn,
  didYouMean,
  identityOf,
  type BoundKey,
  type LayeredEnvironment,
  type Shape,
} from '#environment';
import type { Bean } from '../expand/expansion.js';
import type { Graph } from './graph.js';
import type { Recipe } from './node.js';

export interface DeclaredSettings {
  readonly prefix: string;
  readonly shape: Shape;
}

/** The recipe of a `properties()` type. */
export interface SettingsRecipe extends Recipe {
  readonly binding: Binding;
}

/** A `properties()` type carries its declaration, so that the other module format and the command can read it. */
export function declarationOf(dependency: unknown): DeclaredSettings | undefined {
  return (dependency as { readonly declaredSettings?: DeclaredSettings } | undefined)?.declaredSettings;
}

/** The keys that a graph has bound, and then those that only skipped beans would have. */
export function keysOf(
  { implicit }: Graph,
  declared: readonly Bean[],
  environment: LayeredEnvironment,
): { readonly bound: BoundKey[]; readonly dormant: BoundKey[] } {
  const unbound = [...new Set(dependenciesOf(declared))].filter((type) => !implicit.has(type as object));
  return {
    bound: [...implicit.values()].flatMap(({ recipe }) =>
      'binding' in recipe ? (recipe as SettingsRecipe).binding.keys : [],
    ),
    dormant: unbound.flatMap((type) => {
      const settings = declarationOf(type);
      return settings ? new Binding(environment, settings.prefix, settings.shape).keys : [];
    }),
  };
}

/** Notes each key in a file that lies under a bound prefix and that nothing reads. */
export function unknownKeysIn(graph: Graph, declared: readonly Bean[], environment: LayeredEnvironment): string[] {
  const { bound, dormant } = keysOf(graph, declared, environment);
  // A bundle's stand-in for a starter has only the keys of that starter's settings.
  const pruned = dependenciesOf(declared).flatMap(
    (it) => (it as { prunedKeys?: string[] } | undefined)?.prunedKeys ?? [],
  );
  const known = [...[...bound, ...dormant].map(({ key }) => key), ...pruned].sort();
  const used = new Set([...known, ...Array.from(environment.used, ({ key }) => key)].map(withoutIndexes));

  const prefixes = [...graph.implicit.keys()].flatMap((type) => declarationOf(type)?.prefix ?? []);
  const notes = environment.layers
    .filter(({ kind }) => kind === 'file')
    .flatMap((layer) => prefixes.flatMap((prefix) => descendantsIn(layer, prefix)))
    .filter(({ setting: { key } }) => !key.startsWith('beanboot.') && !used.has(withoutIndexes(key)))
    .map(({ setting: { key, origin } }) => `Unknown key ${key} (${origin}).${didYouMean(key, known)}`);
  return [...new Set(notes)];
}

function dependenciesOf(beans: readonly Bean[]): unknown[] {
  return beans.flatMap(({ definition }) => definition.dependencies);
}

/** A list that a higher source replaces is still a known one, whatever its length. */
function withoutIndexes(key: string): string {
  return identityOf(key).replace(/\.\d+(?=\.|$)/g, '');
}
