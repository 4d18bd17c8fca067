import { nameKey, tagKey, type Index, type Key } from '#conditions';
import { append } from '#environment';
import type { Bean } from '../expand/expansion.js';

/** `special` has the keys of any bean that has other ones than its definition says. */
export function indexBeans(beans: readonly Bean[], special?: ReadonlyMap<Bean, readonly Key[]>): Index<Bean> {
  const index = new Map<Key, Bean[]>();
  beans.forEach((bean) => {
    const keys = special?.get(bean) ?? keysOf(bean);
    for (let at = 0; at < keys.length; at++) append(index, keys[at] as Key, bean);
  });
  return index;
}

/** What a bean is found by. A qualified one is found by name only. */
export function keysOf({ definition: { name, tags, qualified }, types }: Bean): readonly Key[] {
  if (!name && !qualified && !tags.length) return types;
  const names = name ? [nameKey(name)] : [];
  return qualified ? names : [...names, ...types, ...new Set(tags.map(tagKey))];
}
