import type { Index, Key } from '#conditions';
import { append } from '#environment';
import type { Bean } from '../expand/expansion.js';

/** `special` has the keys of any bean that has other ones than its definition says. */
export function indexBeans(beans: readonly Bean[], special?: ReadonlyMap<Bean, readonly Key[]>): Index<Bean> {
  const index = new Map<Key, Bean[]>();
  beans.forEach((bean) => {
    const keys = special?.get(bean) ?? bean.keys;
    for (let at = 0; at < keys.length; at++) append(index, keys[at] as Key, bean);
  });
  return index;
}
