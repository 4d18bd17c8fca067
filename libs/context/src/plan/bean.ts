import { nameKey, tagKey, type Candidate, type Index, type Key, type Type } from '#conditions';
import type { Build } from '../build/build.js';
import type { Owner } from '../build/owner.js';
import { createDefinition, type BeanScope, type Definition } from '../define/definition.js';
import type { ConfigurationNode } from '../expand/node.js';
import type { Plan } from './plan.js';

/** A definition in one plan: its decision, its wiring and, for a singleton, its instance. */
export interface Bean extends Candidate {
  readonly plan: Plan;
  definition: Definition;
  /** Its configuration, unless it is the application's own. */
  readonly needs: readonly ConfigurationNode[] | undefined;
  /** The beans that it is built from, in the order of its dependencies. */
  links: Bean[] | undefined;
  /** While it is being validated, how many links are done. Afterwards -1. */
  cursor: number;
  /** A link by which it needs a request scope, if it does. */
  requestLink: Bean | undefined;
  build: Build | undefined;
  /** It is no bean of the user's, but a step that beanboot put between two. */
  hidden?: boolean;
  /** The bean that others know it as, if that is a wrapper around it. */
  face?: Bean;
  /** What a `lazy` dependency leads to. */
  lazyLink?: Bean;
  /** The override that replaced it; or, on the override, the names that it took over. */
  replacedBy?: Bean;
  takenNames?: string[];
}

export function createBean(plan: Plan, definition: Definition, number: number, needs?: ConfigurationNode[]): Bean {
  const { type } = definition;
  // Most beans have one token and nothing else.
  const plain = typeof type === 'object' && definition.kind !== 'class' && !definition.aliases;
  const types = plain ? [type] : withSuperclasses(declaredTypes(definition));
  return {
    plan,
    definition,
    name: definition.name ?? (types[0]?.name || 'anonymous'),
    types,
    needs,
    from: number,
    to: number + 1,
    registered: undefined,
    questions: undefined,
    gate: undefined,
    links: undefined,
    cursor: 0,
    requestLink: undefined,
    build: undefined,
  };
}

/** A bean that carries out a dependency such as `all(T)`, so that building knows of nothing but beans and links. */
export function createAdapter(
  plan: Plan,
  name: string,
  links: Bean[],
  provider: (args: unknown[], owner: Owner) => unknown,
  scope: BeanScope = 'prototype',
): Bean {
  const bean = createBean(plan, { ...createDefinition(), name, kind: 'adapter', provider, scope }, 0);
  return Object.assign(bean, { links, hidden: true });
}

/** The types that a definition names, its own first. */
export function declaredTypes({ type, kind, provider, aliases = [] }: Definition): Type[] {
  return [type, kind === 'class' && provider, ...aliases].filter(Boolean) as Type[];
}

function withSuperclasses(declared: Type[]): Type[] {
  const types = new Set(declared);
  for (const type of types) {
    const superclass = Object.getPrototypeOf(type);
    if (superclass?.prototype) types.add(superclass);
  }
  return [...types];
}

/** Indexes the beans that are not skipped. A qualified one is found by name only. */
export function indexOf(beans: readonly Bean[]): Index<Bean> {
  const index: Index<Bean> = new Map();
  const add = (key: Key, bean: Bean): void => {
    const list = index.get(key);
    if (!list) index.set(key, [bean]);
    else if (list.at(-1) !== bean) list.push(bean);
  };
  for (let at = 0; at < beans.length; at++) {
    const bean = beans[at]!;
    const { definition, types } = bean;
    if (bean.registered === false) continue;
    if (definition.name) add(nameKey(definition.name), bean);
    if (definition.overrides) bean.takenNames?.forEach((name) => add(nameKey(name), bean));
    if (definition.qualified) continue;
    for (let i = 0; i < types.length; i++) add(types[i]!, bean);
    for (let i = 0; i < definition.tags.length; i++) add(tagKey(definition.tags[i]!), bean);
  }
  return index;
}
