import { judge, sealed, type Condition, type Verdict } from '../condition.js';
import type { Candidate } from '../decision/candidate.js';
import { afterAll, connect, type Logic } from '../decision/gate.js';
import type { Search } from '../decision/pools.js';
import type { Type } from '../type.js';
import { labelOf, listOf, providersOf } from './on-bean.js';

/** What is known of a bean before it is built. */
export interface DefinitionInfo {
  readonly name: string;
  readonly types: readonly Type[];
  readonly tags: readonly string[];
  readonly primary: boolean;
  readonly fallback: boolean;
}

export function infoOf({ name, types, definition: { tags, primary, fallback } }: Candidate): DefinitionInfo {
  return { name, types, tags, primary: !!primary, fallback: !!fallback };
}

/**
 * Asks any question of the registered beans of a type, once all of them are decided.
 *
 * @example
 * onBeans(Store, (stores) => stores.length > 1)
 */
export function onBeans(
  type: Type,
  test: (definitions: readonly DefinitionInfo[]) => boolean,
  options?: { readonly search?: Search },
): Condition {
  return census(`onBeans(${labelOf(type)})`, type, options?.search, (beans) => {
    const match = test(beans.toSorted((a, b) => a.from - b.from).map(infoOf));
    return typeof match === 'boolean'
      ? { match, message: `its test returned ${match} for ${listOf(beans) || 'no beans'}` }
      : match;
  });
}

/** Holds when injecting the type has one clear answer: a single bean, a single primary, or a single non-fallback. */
export function onSingleCandidate(type: Type, options?: { readonly search?: Search }): Condition {
  const label = labelOf(type);
  return census(`onSingleCandidate(${label})`, type, options?.search, (found) => {
    // Ancestors come first in the list, so that of two beans with one name the nearer is kept.
    const beans = [...new Map(found.map((bean) => [bean.definition.name ?? bean, bean])).values()];
    const primaries = beans.filter((bean) => bean.definition.primary);
    const best =
      beans.length < 2 ? beans : primaries.length ? primaries : beans.filter((bean) => !bean.definition.fallback);
    if (best.length === 1) return { match: true, message: `the single candidate for ${label} is ${listOf(best)}` };
    if (!beans.length) return { match: false, message: `no other bean provides ${label}` };
    return { match: false, message: `${label} has rival beans: ${listOf(beans)}`, remedy: `Make one ${label} primary` };
  });
}

const SETTLED: Logic = (_, open) => (open ? undefined : true);

/** A condition that waits for every provider of a type. */
function census(
  label: string,
  type: Type,
  search: Search | undefined,
  test: (beans: Candidate[]) => Verdict,
): Condition {
  return sealed({
    label,
    aboutBeans: true,
    pose(site) {
      const providers = providersOf(site, type, { search });
      const answer = (): Verdict => judge(site, label, () => test(providers.registered()));
      return {
        label,
        answer,
        gate: connect(
          afterAll(() => answer().match),
          providers.gates(SETTLED),
        ),
      };
    },
  });
}
