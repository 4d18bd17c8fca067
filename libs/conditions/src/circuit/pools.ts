import { nameKey, visibleIn, type Candidate, type Index, type Key } from '../model/candidate.js';
import type { Type } from '../model/type.js';
import { afterAll, connect, NONE, type Gate, type Logic } from './gate.js';

/** Which contexts a condition looks in: this one and its ancestors, this one alone, or the ancestors alone. */
export type Search = 'all' | 'current' | 'ancestors';

/** The beans that provide one key, as one candidate may see them. */
export interface Providers {
  /** A few gates that together stand for all the providers, joined by `logic`. */
  gates(logic: Logic): Gate[];
  /** Those that are registered so far, the ancestors' first. */
  registered(): readonly Candidate[];
}

export type Pools = (key: Key, search?: Search, ignored?: readonly Type[]) => Providers;

/** The gate over no providers. */
const NOBODY: Gate = { verdict: false };

interface Pool {
  /** This context's, in the order of their numbers, so that what an asker must not see is one stretch. */
  readonly providers: readonly Candidate[];
  /** Those of them that are registered so far. */
  readonly registered: Candidate[];
  readonly inherited: readonly Candidate[];
  /** For each logic, gates over the first 0, 1, 2... providers, and over the last 0, 1, 2... */
  readonly chains: Map<Logic, { readonly first: Gate[]; readonly last: Gate[] }>;
}

/** Finds a pool by a list of keys, a level for each. */
interface Trie {
  readonly next: Map<unknown, Trie>;
  pool?: Pool;
}

/**
 * Shares the providers of a key among all who ask about it. An asker needs one gate for the providers before its
 * hidden stretch and one for those after, so 10,000 rival defaults take 40,000 wires rather than 100 million.
 */
export function createPools(
  own: Index,
  ancestors: readonly Index[],
  gateOf: (candidate: Candidate) => Gate,
): (asker: Candidate) => Pools {
  const root: Trie = { next: new Map() };

  function poolFor(key: Key, search: Search, ignored: readonly Type[]): Pool {
    let trie = root;
    for (const step of [key, search, ...ignored]) {
      const next = trie.next.get(step) ?? { next: new Map() };
      trie.next.set(step, next);
      trie = next;
    }
    return (trie.pool ??= createPool(key, search, ignored));
  }

  function createPool(key: Key, search: Search, ignored: readonly Type[]): Pool {
    const counts = (bean: Candidate): boolean => !ignored.some((type) => bean.types.includes(type));
    const providers = (search === 'ancestors' ? [] : (own.get(key) ?? []))
      .filter(counts)
      .sort((a, b) => a.from - b.from);
    const inherited = search === 'current' ? [] : visibleIn(ancestors, key).filter(counts);

    // Connected before any chain, so that the list is complete by the time a chain settles.
    const registered: Candidate[] = [];
    for (const bean of providers) {
      const gate = gateOf(bean);
      const note = (): boolean => {
        if (gate.verdict) registered.push(bean);
        return true;
      };
      connect(afterAll(note), [gate]);
    }
    return { providers, registered, inherited, chains: new Map() };
  }

  function chain(providers: readonly Candidate[], logic: Logic): Gate[] {
    let last = NOBODY;
    return [last, ...providers.map((member) => (last = connect(logic, [last, gateOf(member)])))];
  }

  return (asker) =>
    (key, search = 'all', ignored = []) => {
      if (search === 'ancestors' ? !ancestors.length : search !== 'all' && search !== 'current') {
        throw new TypeError(`search must be 'all', 'current' or, in a context with a parent, 'ancestors'.`);
      }
      const { providers, registered, inherited, chains } = poolFor(key, search, ignored);
      const isSeen = ({ from }: Candidate): boolean => from < asker.from || from >= asker.to;

      // As in injection, an ancestor's bean counts unless a bean of this context that has its name is registered.
      const hidersOf = ({ definition: { name } }: Candidate): Gate[] =>
        name && search === 'all' ? (own.get(nameKey(name)) ?? []).filter(isSeen).map(gateOf) : [];

      return {
        gates(logic) {
          const chained = chains.get(logic) ?? {
            first: chain(providers, logic),
            last: chain(providers.toReversed(), logic),
          };
          chains.set(logic, chained);
          const before = chained.first[countBelow(providers, asker.from)] ?? NOBODY;
          const after = chained.last[providers.length - countBelow(providers, asker.to)] ?? NOBODY;
          return [before, after, ...inherited.map((bean) => connect(NONE, hidersOf(bean)))];
        },
        registered() {
          const unhidden = inherited.filter((bean) => !hidersOf(bean).some(({ verdict }) => verdict));
          return [...unhidden, ...registered.filter(isSeen)];
        },
      };
    };
}

function countBelow(providers: readonly Candidate[], number: number): number {
  let low = 0;
  let high = providers.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((providers[middle]?.from ?? Infinity) < number) low = middle + 1;
    else high = middle;
  }
  return low;
}
