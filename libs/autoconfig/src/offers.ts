import { ruleOf } from '#conditions';
import type { ConditionFacts, Problem } from '#environment';
import { isAuto, type Auto } from './auto.js';

/** An auto-configuration that is put forward for a context. */
export interface Offer {
  readonly auto: Auto;
  /** The chain of packages that brought it, if discovery did. */
  readonly origin?: string;
  /** It is a stub, which a bundler left in place of one that cannot apply and that begins with these conditions. */
  readonly stubFor?: readonly ConditionFacts['identity'][];
}

/** Why an offer is of no use, if it is not. */
export function flawOf({ auto }: Offer, importer: string): Problem | undefined {
  if (isAuto(auto) && [...auto.blueprint.after, ...auto.blueprint.before].every(Boolean)) return;
  const message = isAuto(auto)
    ? `"${auto.name}" is ordered around undefined, as a circular import leaves it. Give the name instead.`
    : `A candidate in ${importer} is no auto-configuration. Make it with autoConfiguration(name).define().`;
  return { code: 'INVALID_DEFINITION', message };
}

/** Each release may bring more starters. One that discovery has found gives way to anyone else's of the same name. */
export function givesWay({ auto, origin }: Offer, other: Offer): boolean {
  const isBuiltIn = ({ blueprint }: Auto): boolean => blueprint.packageName === 'beanboot';
  return origin !== undefined && isBuiltIn(auto) && !isBuiltIn(other.auto);
}

/** Two offers of one name clash unless they are of the same auto-configuration. */
export function clashOf(known: Offer, offer: Offer): Problem | undefined {
  if (areSame(known, offer)) return;
  const origins = `${known.origin ?? 'the application'} and ${offer.origin ?? 'the application'}`;
  return {
    code: 'DUPLICATE_NAME',
    message: `Two auto-configurations are named "${offer.auto.name}", from ${origins}.\n  Rename one. If they are the same, its package may be installed twice.`,
  };
}

function areSame(one: Offer, other: Offer): boolean {
  if (identityOf(one) === identityOf(other)) return true;
  // The module that a stub stands for is not there to compare. It has begun with the same conditions.
  const [{ stubFor }, real] = one.stubFor ? [one, other] : [other, one];
  const conditions = real.stubFor ?? plainConditionsOf(real);
  return !!stubFor?.every((identity, at) => identity === conditions[at]);
}

function identityOf({ auto: { blueprint } }: Offer): unknown {
  return blueprint.packageName ?? blueprint;
}

function plainConditionsOf({ auto }: Offer): ConditionFacts['identity'][] {
  return auto.blueprint.conditions.map(ruleOf).flatMap(({ identity, aboutBeans }) => (aboutBeans ? [] : [identity]));
}
