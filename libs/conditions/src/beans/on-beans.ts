import type { Condition, Verdict } from '../model/condition.js';
import { judge, conditionOf } from '../rule.js';
import { bestByMarks, type Candidate, type Guarded } from '../model/candidate.js';
import { afterAll, connect, type Logic } from '../circuit/gate.js';
import type { Search } from '../circuit/pools.js';
import { typeOf, type Type, type TypeLike } from '../model/type.js';
import { labelOf, listOf, providersOf } from './on-bean.js';

/** What is known of a bean before it is built. */
export interface DefinitionInfo {
  readonly name: string;
  readonly types: readonly Type[];
  readonly tags: readonly string[];
  readonly primary: boolean;
  readonly fallback: boolean;
}

export function infoOf({ name, types, definition: { tags, primary, fallback, overrides } }: Guarded): DefinitionInfo {
  return { name, types, tags, primary: !!(primary || overrides), fallback: !!fallback && !overrides };
}

/**
 * Asks any question of the registered beans of a type, once all of them are decided.
 *
 * @example
 * onBeans(Store, (stores) => stores.length > 1)
 */
export function onBeans(
  type: TypeLike,
  test: (definitions: readonly DefinitionInfo[]) => boolean,
  options?: { readonly search?: Search },
): Condition {
  return census(`onBeans(${labelOf(typeOf(type))})`, typeOf(type), options?.search, (beans) => {
    const match = test(beans.toSorted((a, b) => a.from - b.from).map(infoOf));
    return typeof match === 'boolean'
      ? { match, message: `its test returned ${match} for ${listOf(beans) || 'no beans'}` }
      : match;
  });
}

/** Holds when the marks alone make it clear which bean is meant: there is a single bean, a single primary, or a single non-fallback. */
export function onSingleCandidate(type: TypeLike, options?: { readonly search?: Search }): Condition {
  const label = labelOf(typeOf(type));
  return census(`onSingleCandidate(${label})`, typeOf(type), options?.search, (beans) => {
    const best = bestByMarks(beans, typeOf(type));
    if (best.length === 1) return { match: true, message: `the single candidate for ${label} is ${listOf(best)}` };
    if (!beans.length) return { match: false, message: `no other bean provides ${label}`, lacks: [typeOf(type)] };
    return { match: false, message: `${label} has rival beans: ${listOf(beans)}`, remedy: `Make one ${label} primary` };
  });
}

const SETTLED: Logic = (_, open) => (open ? undefined : true);

/** A condition that waits for every provider of a type. */
function census(
  label: string,
  type: Type,
  search: Search | undefined,
  test: (beans: readonly Candidate[]) => Verdict,
): Condition {
  return conditionOf({
    kind: 'beans',
    keys: [],
    identity: test,
    label,
    aboutBeans: true,
    ask(site) {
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
