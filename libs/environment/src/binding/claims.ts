import { childKey, identityOf, kebabCase } from '../keys.js';
import { dottedKey, identitiesIn, type Layer, type Setting } from '../sources/layer.js';
import { rulesOf, type Shape } from './prop.js';

/** A key that a shape declares. */
export interface Claim {
  readonly key: string;
  /** It is that of a list or a map, and so takes the keys under it too. */
  readonly isOpen: boolean;
  /** Whether it, or anything in its items, is marked as a secret. */
  readonly hasMark: boolean;
}

export function claimsOf(shape: Shape, key: string): Claim[] {
  const rules = rulesOf(shape);
  if (!rules) return Object.entries(shape).flatMap(([name, it]) => claimsOf(it, childKey(key, kebabCase(name))));
  const { form } = rules;
  const isOpen = form.kind === 'list' || form.kind === 'map';
  const inItems = isOpen && form.item ? claimsOf(form.item, key) : [];
  return [{ key, isOpen, hasMark: !!rules.secret || inItems.some(({ hasMark }) => hasMark) }];
}

/** Whether a setting is the claimed key, or lies in it. */
export function takes({ key, isOpen }: Claim, layer: Layer, setting: Setting): boolean {
  const identity = identityOf(dottedKey(layer, setting));
  return identitiesIn(layer, key).some((own) => identity === own || (isOpen && identity.startsWith(`${own}.`)));
}

/**
 * The claims whose variables only look as if they lay under a key, as that of `headers-timeout` does under `headers`.
 */
export function neighboursOf(key: string, claims: readonly Claim[]): Claim[] {
  const own = identityOf(key);
  return claims.filter((claim) => {
    const other = identityOf(claim.key);
    return !other.startsWith(`${own}.`) && lettersOf(other).length > lettersOf(own).length;
  });
}

export function lettersOf(key: string): string {
  return identityOf(key).replaceAll('.', '');
}
