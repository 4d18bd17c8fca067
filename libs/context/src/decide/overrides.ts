import { nameKey, visibleIn, type Candidate, type Index, type Key } from '#conditions';
import { append } from '#environment';
import { declaredTypes } from '../define/definition.js';
import { Bean } from '../expand/expansion.js';
import { keysOf } from './index-beans.js';

/** What a set of overrides does to a context's beans. */
export interface Replacing {
  readonly replacements: ReadonlyMap<Candidate, Bean>;
  /** Each override as it stands in for what it replaces. */
  readonly standIns: ReadonlyMap<Candidate, Bean>;
  /** The keys of those stand-ins. */
  readonly keys: ReadonlyMap<Bean, readonly Key[]>;
}

/**
 * An override replaces every other bean of its type, and yields only to a later one of that very type. It takes the
 * names of those beans. Asked for by a superclass, it ranks as they did, so that it changes no other answer.
 */
export function replace(
  beans: readonly Bean[],
  overrides: readonly Bean[],
  ancestors: readonly Index<Bean>[],
): Replacing {
  const byType = new Map(overrides.map((override) => [override.definition.overrides, override]));
  const replacedBy = new Map<Bean, Bean[]>(Array.from(byType.values(), (override) => [override, []]));
  const replacements = new Map<Candidate, Bean>();
  for (const bean of beans) {
    const types = bean.definition.overrides ? [bean.definition.overrides] : bean.types;
    const override = types.map((type) => byType.get(type)).find(Boolean);
    if (!override || override === bean) continue;
    replacements.set(bean, override);
    append(replacedBy, override, bean);
  }

  const standIns = new Map<Candidate, Bean>();
  const keys = new Map<Bean, readonly Key[]>();
  for (const [override, replaced] of replacedBy) {
    const inherited = visibleIn(ancestors, override.definition.overrides as Key);
    const originals = [...replaced, ...inherited].map(({ definition }) => definition).filter((it) => !it.overrides);
    const byTypeToo = originals.filter(({ qualified }) => !qualified);
    const primary = override.definition.primary || byTypeToo.some((it) => it.primary);
    const declared = [override.definition, ...byTypeToo].flatMap(declaredTypes);
    const fallback = byTypeToo.every((it) => it.fallback);
    const definition = { ...override.definition, primary, fallback, otherTypes: declared };
    const standIn = new Bean(definition, override.depth, override.from, override.needs, override.types);

    const names = replaced.flatMap(({ definition: { name } }) => (name ? nameKey(name) : []));
    const wasHidden = originals.length > 0 && !byTypeToo.length;
    const isOwn = (key: Key): boolean => typeof key === 'string' || declaredTypes(override.definition).includes(key);
    standIns.set(override, standIn);
    keys.set(standIn, [...new Set([...keysOf(override).filter((key) => !wasHidden || isOwn(key)), ...names])]);
  }
  return { replacements, standIns, keys };
}
