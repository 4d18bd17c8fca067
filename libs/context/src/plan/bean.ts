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
  /** Whether `get` has been asked for it. */
  asked: boolean;
  /** For a prototype that needs singletons only, a build to repeat. */
  last?: Build;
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
  const constructed = definition.kind === 'class' ? (definition.provider as Type) : undefined;
  const type = definition.type ?? constructed;
  // Most beans have one token, or one class that extends none.
  const plain =
    type && (constructed ?? type) === type && !definition.aliases && !Object.getPrototypeOf(type)?.prototype;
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
    asked: false,
  };
}

/** A bean that carries out a dependency such as `all(T)`, so that building knows of nothing but beans and links. */
export function createAdapter(
  plan: Plan,
  name: string,
  links: Bean[],
  provider: (args: unknown[], owner: Owner | undefined) => unknown,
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

/** Indexes the beans that are not skipped. */
export function indexOf(beans: readonly Bean[]): Index<Bean> {
  const index: Index<Bean> = new Map();
  for (let at = 0; at < beans.length; at++) {
    const bean = beans[at]!;
    if (bean.registered === false) continue;
    const { name, tags, overrides, qualified } = bean.definition;
    const keys = name || tags.length || overrides || qualified ? keysOf(bean) : bean.types;
    for (let i = 0; i < keys.length; i++) if (!index.get(keys[i]!)?.push(bean)) index.set(keys[i]!, [bean]);
  }
  return index;
}

/** A qualified bean is found by name only. */
function keysOf({ definition: { name, tags, qualified }, types, takenNames = [] }: Bean): Key[] {
  const names = (name ? [name, ...takenNames] : takenNames).map(nameKey);
  return [...new Set(qualified ? names : [...names, ...types, ...tags.map(tagKey)])];
}
