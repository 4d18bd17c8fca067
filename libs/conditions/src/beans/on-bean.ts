import type { Condition } from '../model/condition.js';
import { conditionOf, type Site } from '../rule.js';
import { nameKey, tagKey, type Candidate, type Key } from '../model/candidate.js';
import { ALL, ANY, connect, NONE } from '../circuit/gate.js';
import type { Providers, Search } from '../circuit/pools.js';
import { isType, type Type, type TypeLike } from '../model/type.js';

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

/** What is taken as a query: it may also list classes whose constructors are private. */
export interface QueryLike extends Omit<BeanQuery, 'types' | 'ignored'> {
  readonly types?: readonly TypeLike[];
  readonly ignored?: readonly TypeLike[];
}

export type BeanQueryArguments = readonly TypeLike[] | readonly [QueryLike];

/** Holds when every listed type, name and tag has a registered bean, wherever that is declared. */
export function onBean(...query: BeanQueryArguments): Condition {
  return presence('onBean', true, queryOf(query));
}

/** Holds when none of the listed types, names and tags has a registered bean, wherever that is declared. */
export function onMissing(...query: BeanQueryArguments): Condition {
  return presence('onMissing', false, queryOf(query));
}

export function queryOf(args: BeanQueryArguments): QueryLike {
  const [first] = args;
  return first && !isType(first) ? (first as QueryLike) : { types: args as TypeLike[] };
}

export function labelOf(key: Key | undefined): string {
  return typeof key === 'string' ? `${key[0] === '#' ? 'tag' : 'name'} ${key.slice(1)}` : (key?.name ?? '');
}

export function providersOf(site: Site, key: Key | undefined, { search, ignored }: QueryLike = {}): Providers {
  if (!key || ignored?.some((type) => !type)) {
    throw new TypeError('it lacks a type. Name one; if you did, a circular import has left it undefined.');
  }
  if (!site.pools) throw new TypeError('it asks about beans before any is known.');
  return site.pools(key, search, ignored as readonly Type[] | undefined);
}

/** Names a few beans, each with its configuration. */
export function listOf(beans: readonly Candidate[]): string {
  const names = beans
    .slice(0, 5)
    .map(({ name, declaredBy }) => name + (declaredBy?.[0] ? ` in "${declaredBy[0].name}"` : ' in the application'));
  return names.join(', ') + (beans.length > 5 ? ` and ${beans.length - 5} more` : '');
}

function presence(name: string, wanted: boolean, query: QueryLike): Condition {
  const given = [
    ...((query.types ?? []) as readonly Type[]),
    ...(query.names ?? []).map(nameKey),
    ...(query.tags ?? []).map(tagKey),
  ];
  const labelFor = (keys: readonly (Key | undefined)[]): string => `${name}(${keys.map(labelOf).join(', ')})`;
  return conditionOf({
    kind: 'beans',
    keys: [],
    identity: given,
    label: labelFor(given),
    aboutBeans: true,
    ask(site) {
      const keys = given.length ? given : [site.subject.types[0]];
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
              ? `${labelOf(keys[at])} is provided by ${listOf(beans)}`
              : `no other bean provides ${labelOf(keys[at])}`,
          );
          const against = facts.filter((_, at) => !!found[at]?.length !== wanted);
          const lacks = keys.filter((key, at): key is Type => wanted && typeof key !== 'string' && !found[at]?.length);
          return { match: !against.length, message: (against.length ? against : facts).join('; '), lacks };
        },
      };
    },
  });
}
