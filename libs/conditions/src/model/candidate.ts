import type { ConditionLike } from './condition.js';
import type { Type } from './type.js';

/** What a bean can be found by: a type, `#tag` or `=name`. */
export type Key = Type | string;

export const tagKey = (tag: string): Key => `#${tag}`;
export const nameKey = (name: string): Key => `=${name}`;

/** What conditions can tell of a bean or a configuration. */
export interface Guarded {
  readonly name: string;
  /** Its own type first. A configuration has none. */
  readonly types: readonly Type[];
  readonly definition: {
    /** The explicit name, if any. */
    readonly name?: string;
    readonly conditions: readonly ConditionLike[];
    readonly tags: readonly string[];
    readonly primary?: boolean;
    readonly fallback?: boolean;
    /** The type of which it replaces every other bean. */
    readonly overrides?: Type;
    /** For an override, the types that it was declared under, for which it beats all but a nearer primary. */
    readonly winsFor?: readonly Type[];
  };
}

/** A bean or configuration that is to be decided. */
export interface Candidate extends Guarded {
  /** One of these must be registered: a bean's configuration, or a configuration's importers. */
  readonly declaredBy?: readonly Candidate[];
  /** Beans are numbered so that those which a candidate must not see run from `from` up to, but without, `to`. */
  readonly from: number;
  readonly to: number;
}

/** The beans of one context, by key. */
export type Index<T extends Candidate = Candidate> = ReadonlyMap<Key, readonly T[]>;

const NONE: readonly never[] = [];

/** The beans under a key in a context and its ancestors, nearest first. A name hides the same name further up. */
export function visibleIn<T extends Candidate>(indexes: readonly Index<T>[], key: Key): readonly T[] {
  return indexes.length === 1 ? (indexes[0]?.get(key) ?? NONE) : visibleInFamily(indexes, key);
}

function visibleInFamily<T extends Candidate>(indexes: readonly Index<T>[], key: Key): T[] {
  return indexes.flatMap((index, level) => {
    const nearer = indexes.slice(0, level);
    const isHidden = ({ definition: { name } }: T): boolean => !!name && nearer.some((it) => it.has(nameKey(name)));
    return (index.get(key) ?? NONE).filter((bean) => !isHidden(bean));
  });
}

/** Narrows rivals for a type down by their marks: to its override, else the primaries, else the non-fallbacks. */
export function bestByMarks<T extends Candidate>(rivals: readonly T[], type: Type): readonly T[] {
  const first = rivals.find(({ definition: { winsFor, primary } }) => winsFor?.includes(type) ?? primary);
  if (first?.definition.winsFor) return [first];
  const choices = [
    rivals.filter(({ definition }) => definition.primary),
    rivals.filter(({ definition }) => !definition.fallback),
  ];
  return choices.find((beans) => beans.length) ?? rivals;
}
