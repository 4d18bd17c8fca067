import type { Type } from '../type.js';
import type { Candidate, Index, Key } from './candidate.js';
import { afterAll, connect, gateOf, type Gate, type Logic } from './gate.js';

/** Which contexts a condition looks in: this one and its ancestors, this one alone, or the ancestors alone. */
export type Search = 'all' | 'current' | 'ancestors';

/** The beans that provide one key, as one candidate may see them. */
export interface Providers {
  /** A few gates that together stand for all the providers, joined by `logic`. */
  gates(logic: Logic): Gate[];
  /** Those that are registered so far, the farthest context's first. */
  registered(): Candidate[];
}

export type Pools = (asker: Candidate, key: Key, search?: Search, ignored?: readonly Type[]) => Providers;

interface Pool {
  /** In the order of their numbers, so that what an asker must not see is one stretch. */
  readonly members: Candidate[];
  readonly registered: Candidate[];
  /** For each logic, gates over the first 0, 1, 2... members, and over the last 0, 1, 2... */
  readonly chains: Map<Logic, Gate[][]>;
}

interface Shelf extends Map<unknown, Shelf> {
  pool?: Pool;
}

/**
 * Shares the providers of a key among all who ask about it. An asker needs one gate for the providers before its
 * hidden stretch and one for those after, so 10,000 rival defaults take 40,000 wires rather than 100 million.
 */
export function createPools([own, ...ancestors]: readonly Index[]): Pools {
  const shelves: Shelf = new Map();

  function createPool(key: Key, search: Search, ignored: readonly Type[]): Pool {
    const wanted = (bean: Candidate): boolean => !ignored.some((type) => bean.types.includes(type));
    const members = (search === 'ancestors' ? [] : (own!.get(key) ?? []))
      .filter(wanted)
      .sort((a, b) => a.from - b.from);
    const above = search === 'current' ? [] : ancestors.toReversed();
    const registered = above.flatMap((index) => index.get(key) ?? []).filter(wanted);
    // Connected before any chain, so that the list is complete by the time a chain settles.
    for (const bean of members)
      connect(
        afterAll(() => bean.registered! && !!registered.push(bean)),
        [gateOf(bean)],
      );
    return { members, registered, chains: new Map() };
  }

  return (asker, key, search = 'all', ignored = []) => {
    if (search === 'ancestors' ? !ancestors.length : search !== 'all' && search !== 'current') {
      throw new TypeError(`search must be 'all', 'current' or, in a context with a parent, 'ancestors'.`);
    }
    let shelf = shelves;
    for (const step of [key, search, ...ignored]) shelf = shelf.get(step) ?? shelf.set(step, new Map()).get(step)!;
    const { members, registered, chains } = (shelf.pool ??= createPool(key, search, ignored));
    const [from, to] = [countBelow(members, asker.from), countBelow(members, asker.to)];
    return {
      gates(logic) {
        if (!chains.has(logic)) chains.set(logic, [chain(members, logic), chain(members.toReversed(), logic)]);
        const [first, last] = chains.get(logic)!;
        return [first![from]!, last![members.length - to]!, { verdict: registered.length > 0 }];
      },
      registered() {
        const hidden = new Set(members.slice(from, to));
        return hidden.size ? registered.filter((bean) => !hidden.has(bean)) : registered;
      },
    };
  };
}

function chain(members: readonly Candidate[], logic: Logic): Gate[] {
  const gates: Gate[] = [{ verdict: false }];
  for (const member of members) gates.push(connect(logic, [gates.at(-1)!, gateOf(member)]));
  return gates;
}

function countBelow(members: readonly Candidate[], number: number): number {
  let [low, high] = [0, members.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (members[middle]!.from < number) low = middle + 1;
    else high = middle;
  }
  return low;
}
