import { sealed, type Condition, type Site } from '../condition.js';
import { nameKey, tagKey, type Candidate, type Key } from '../decision/candidate.js';
import { ALL, ANY, connect, NONE } from '../decision/gate.js';
import type { Providers, Search } from '../decision/pools.js';
import { isType, type Type } from '../type.js';

/** Which beans a condition asks about. With no types, names or tags, it asks about the guarded bean's own type. */
export interface BeanQuery {
  readonly types?: readonly Type[];
  /** Names given with `.named()`. */
  readonly names?: readonly string[];
  readonly tags?: readonly string[];
  /** Beans of these types do not count. */
  readonly ignored?: readonly Type[];
  readonly search?: Search;
}

export type BeanQueryArguments = readonly Type[] | readonly [BeanQuery];

/** Holds when every listed type, name and tag has a registered bean, wherever that is declared. */
export function onBean(...query: BeanQueryArguments): Condition {
  return presence('onBean', true, queryOf(query));
}

/** Holds when none of the listed types, names and tags has a registered bean, wherever that is declared. */
export function onMissing(...query: BeanQueryArguments): Condition {
  return presence('onMissing', false, queryOf(query));
}

export function queryOf(args: BeanQueryArguments): BeanQuery {
  return args[0] && !isType(args[0]) ? args[0] : { types: args as Type[] };
}

export function labelOf(key: Key): string {
  return typeof key === 'string' ? `${key[0] === '#' ? 'tag' : 'name'} ${key.slice(1)}` : key?.name;
}

export function providersOf(site: Site, key: Key | undefined, { search, ignored }: BeanQuery = {}): Providers {
  if (!key || ignored?.some((type) => !type)) {
    throw new TypeError('it lacks a type. Name one; if you did, a circular import has left it undefined.');
  }
  return site.pools!(site.candidate, key, search, ignored);
}

/** Names a few beans, each with its configuration. */
export function listOf(beans: readonly Candidate[]): string {
  const names = beans
    .slice(0, 5)
    .map(({ name, needs }) => name + (needs ? ` in "${needs[0]!.name}"` : ' in the application'));
  return names.join(', ') + (beans.length > 5 ? ` and ${beans.length - 5} more` : '');
}

function presence(kind: string, wanted: boolean, query: BeanQuery): Condition {
  const given = [...(query.types ?? []), ...(query.names ?? []).map(nameKey), ...(query.tags ?? []).map(tagKey)];
  const labelFor = (keys: Key[]): string => `${kind}(${keys.map(labelOf).join(', ')})`;
  return sealed({
    label: labelFor(given),
    aboutBeans: true,
    pose(site) {
      const keys = given.length ? given : [site.candidate.types[0]!];
      const providers = keys.map((key) => providersOf(site, key, query));
      return {
        label: labelFor(keys),
        gate: connect(
          wanted ? ALL : NONE,
          providers.map((it) => connect(ANY, it.gates(ANY))),
        ),
        answer() {
          const found = providers.map((it) => it.registered());
          const facts = found.map((beans, at) =>
            beans.length
              ? `${labelOf(keys[at]!)} is provided by ${listOf(beans)}`
              : `no other bean provides ${labelOf(keys[at]!)}`,
          );
          const against = facts.filter((_, at) => found[at]!.length > 0 !== wanted);
          return { match: !against.length, message: (against.length ? against : facts).join('; ') };
        },
      };
    },
  });
}
