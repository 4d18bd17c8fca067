import type { Environment } from '#environment';
import type { Type } from './type.js';

/** What a condition guards: a bean or a configuration. */
export interface Subject {
  readonly name: string;
  readonly tags: readonly string[];
}

export interface ConditionContext {
  readonly environment: Environment;
  readonly subject: Subject;
}

/** A condition's answer and its reason. */
export interface Verdict {
  readonly match: boolean;
  /** The fact that decided it, worded to follow "because". */
  readonly message: string;
  /** What would make it hold, such as `Set ORDERS_TABLE`. It is offered when a missing bean is traced to it. */
  readonly remedy?: string;
  /** @internal The types that it would have held with, had a bean provided them. */
  readonly lacks?: readonly Type[];
}

declare const conditionBrand: unique symbol;

/** Decides whether a bean or configuration is registered. */
export interface Condition {
  readonly [conditionBrand]: true;
  readonly label: string;
}

/** A condition, or a plain function that serves as one. */
export type ConditionLike = Condition | ((context: ConditionContext) => boolean);
