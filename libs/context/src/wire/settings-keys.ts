import { Binding, claimsOf, type BoundKey, type Claim, type Shape } from '#environment';
import type { Dependency } from '../define/dependency.js';
import type { Bean, Expansion } from '../expand/expansion.js';
import type { Graph, Wiring } from './graph.js';
import { withInner } from './inner.js';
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

const claimsByWiring = /* @__PURE__ */ new WeakMap<Wiring, readonly Claim[]>();

/** The keys that any bean declares. */
export function claimsAround(wiring: Wiring): readonly Claim[] {
  const claims =
    claimsByWiring.get(wiring) ??
    dependenciesOf(wiring.decisions.beans)
      .flatMap((dependency) => declarationOf(dependency) ?? [])
      .flatMap(({ shape, prefix }) => claimsOf(shape, prefix));
  claimsByWiring.set(wiring, claims);
  return claims;
}

export function boundKeysOf({ implicit }: Graph): BoundKey[] {
  return [...implicit.values()].flatMap(({ recipe }) =>
    'binding' in recipe ? (recipe as SettingsRecipe).binding.keys : [],
  );
}

/** The keys that only skipped beans would have bound. */
export function dormantKeysOf({ implicit }: Graph, expansion: Expansion): BoundKey[] {
  return allDependenciesIn(expansion).flatMap((type) => {
    const settings = implicit.has(type as object) ? undefined : declarationOf(type);
    if (!settings) return [];
    return new Binding(expansion.environment, settings.prefix, settings.shape, { isDormant: true }).keys;
  });
}

/** The settings that any bean declares, whether it is registered or not. */
export function declaredSettingsOf({ implicit }: Graph, expansion: Expansion): DeclaredSettings[] {
  return [...new Set([...implicit.keys(), ...allDependenciesIn(expansion)].flatMap((it) => declarationOf(it) ?? []))];
}

/** A bundle's stub for a starter has only the keys of that starter's settings. */
export function prunedKeysIn(expansion: Expansion): string[] {
  return allDependenciesIn(expansion).flatMap((it) => (it as { prunedKeys?: string[] } | undefined)?.prunedKeys ?? []);
}

/** Also those in the configurations that were never expanded. */
function allDependenciesIn(expansion: Expansion): unknown[] {
  return [...withInner(dependenciesOf([...expansion.beans, ...expansion.preview().beans]))];
}

function dependenciesOf(beans: readonly Bean[]): Dependency[] {
  return [...new Set(beans.flatMap(({ definition }) => definition.dependencies))];
}
