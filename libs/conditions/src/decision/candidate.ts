import type { ConditionLike, Question } from '../condition.js';
import type { Type } from '../type.js';
import type { Gate } from './gate.js';

/** What a bean can be found by: a type, `#tag` or `=name`. */
export type Key = Type | string;

export const tagKey = (tag: string): Key => `#${tag}`;
export const nameKey = (name: string): Key => `=${name}`;

/** A bean or configuration, as the decision procedure sees it. */
export interface Candidate {
  readonly name: string;
  readonly definition: {
    /** The explicit name, if any. */
    readonly name?: string;
    readonly conditions: readonly ConditionLike[];
    readonly tags: readonly string[];
    readonly primary?: boolean;
    readonly fallback?: boolean;
  };
  /** Its own type first. A configuration has none. */
  readonly types: readonly Type[];
  /** One of these must be registered: a bean's configuration, or a configuration's importers. */
  readonly needs?: readonly Candidate[];
  /** Beans are numbered so that those which a candidate must not see run from `from` up to, but without, `to`. */
  from: number;
  to: number;
  registered: boolean | undefined;
  /** The conditions that were posed, in order. */
  questions: Question[] | undefined;
  gate: Gate | undefined;
}

/** Beans by key. */
export type Index<T extends Candidate = Candidate> = Map<Key, T[]>;
