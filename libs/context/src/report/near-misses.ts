import type { StarterOfType } from '#conditions';
import { didYouMean } from '#environment';
import type { Bean, StarterOff } from '../expand/expansion.js';
import type { UnmetDependency } from '../wire/fault.js';
import { some, Verdicts } from './outcomes.js';
import { declaredIn, familyOf, type Plan } from './plan.js';

/** The beans that nearly fitted, and what would make one fit. */
export function nearMisses(
  plan: Plan,
  unmet: UnmetDependency,
): { readonly misses: string[]; readonly remedies: string[] } {
  const { type, wantedName } = unmet;
  const verdicts = new Verdicts(plan);
  const labelsOf = ({ givenNames, types }: Bean): readonly string[] =>
    wantedName ? givenNames : types.map(({ name }) => name);
  const beans = familyOf(plan).flatMap(declaredIn);
  const near = beans.filter((bean) => labelsOf(bean).includes(wantedName ?? type.name));

  const ofConditions = new Set(
    near.flatMap((bean) => (!verdicts.isRegistered(bean) && verdicts.whySkipped(bean)?.remedy) || []),
  );
  const hint = near.length ? '' : didYouMean(wantedName ?? type.name, new Set(beans.flatMap(labelsOf)));
  const define = `one with context.bean(${type.name})${wantedName ? `.named('${wantedName}')` : ''}.${hint}`;
  return {
    misses: some(near.map((bean) => whyNot(bean, unmet, verdicts))),
    remedies: [
      ...some(near.length ? [] : startersThatAreOff(plan, type)),
      ofConditions.size ? `${[...ofConditions].slice(0, 3).join(', or ')}, or define ${define}` : `Define ${define}`,
    ],
  };
}

function whyNot(bean: Bean, { type, wantedName, consumer }: UnmetDependency, verdicts: Verdicts): string {
  const placed = verdicts.placed(bean);
  if (!verdicts.isRegistered(bean)) return `Skipped: ${placed}, because ${verdicts.whySkipped(bean)?.message}.`;
  if (bean === consumer) return `${bean.name} provides it, but a bean is never its own dependency.`;
  if (wantedName) return `${placed} has that name, but another type.`;
  if (bean.types.some((it) => it === type)) return `${placed} is qualified or shadowed, so only named() can find it.`;
  return `${placed} provides another type called ${type.name}. A package may be installed twice.`;
}

/** A type may know its starter's package, and what to do without it. For any other type, any other starter may be the one. */
function startersThatAreOff(
  plan: Plan,
  { starter }: { readonly name: string; readonly starter?: StarterOfType },
): string[] {
  const mayProvideIt = ({ name }: StarterOff): boolean =>
    !name || (starter ? name === starter.package : name !== 'beanboot');
  const reasons = familyOf(plan).flatMap(({ expansion }) => expansion.startersOff().filter(mayProvideIt));
  return reasons.length || !starter ? reasons.map(({ message }) => message) : [starter.ifMissing];
}
