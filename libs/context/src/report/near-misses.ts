import type { StarterOfType, Type } from '#conditions';
import { didYouMean } from '#environment';
import type { Bean, StarterOff } from '../expand/expansion.js';
import type { UnmetDependency } from '../wire/fault.js';
import { some, Verdicts } from './outcomes.js';
import { answersTo, declaredIn, familyOf, type Plan } from './plan.js';

/** Each takes a pass over all beans. */
const MAX_CAUSES = 100;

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

  const { skipped, undefinedTypes } = causesBehind(near, beans, verdicts);
  const ofConditions = new Set([
    ...skipped.flatMap((bean) => verdicts.whySkipped(bean)?.remedy ?? []),
    ...undefinedTypes.map(({ name }) => `Define ${name} with context.bean(${name})`),
  ]);
  const hint = near.length ? '' : didYouMean(wantedName ?? type.name, new Set(beans.flatMap(labelsOf)));
  const define = `one with context.bean(${type.name})${wantedName ? `.named('${wantedName}')` : ''}.${hint}`;
  return {
    misses: some([...new Set([...near, ...skipped])].map((bean) => whyNot(bean, unmet, verdicts))),
    remedies: [
      ...some(near.length ? undefinedTypes.flatMap(starterToImport) : startersThatAreOff(plan, type)),
      ofConditions.size ? `${[...ofConditions].slice(0, 3).join(', or ')}, or define ${define}` : `Define ${define}`,
    ],
  };
}

/** A bean may be skipped for want of another, which is skipped in turn. This follows such a chain to its ends. */
function causesBehind(
  near: readonly Bean[],
  beans: readonly Bean[],
  verdicts: Verdicts,
): { readonly skipped: Bean[]; readonly undefinedTypes: Type[] } {
  const skipped = new Set(near.filter((bean) => !verdicts.isRegistered(bean)));
  const undefinedTypes = new Set<Type>();
  for (const bean of skipped) {
    if (skipped.size > MAX_CAUSES) break;
    for (const type of verdicts.whySkipped(bean)?.lacks ?? []) {
      const providers = beans.filter((it) => answersTo(it, type));
      if (!providers.length) undefinedTypes.add(type);
      for (const provider of providers) if (!verdicts.isRegistered(provider)) skipped.add(provider);
    }
  }
  return { skipped: [...skipped], undefinedTypes: [...undefinedTypes] };
}

function starterToImport(type: Type): string[] {
  const { starter } = type as { readonly starter?: StarterOfType };
  return starter ? [`No bean provides ${type.name}. ${starter.ifMissing}`] : [];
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
