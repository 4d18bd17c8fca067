import type { Type } from '#conditions';
import { type BeanbootError, type LayeredEnvironment } from '#environment';
import type { Decisions } from '../decide/decisions.js';
import type { Bean, Expansion } from '../expand/expansion.js';
import type { Fault } from '../wire/fault.js';
import type { Graph } from '../wire/graph.js';

/** The results of the stages up to wiring. */
export interface Results {
  readonly expansion: Expansion;
  readonly decisions: Decisions;
  readonly graph: Graph;
}

/** What planning came to. A fault may have stopped it before there were settings, or before the stages were through. */
export interface Plan {
  readonly parentPlan?: Plan;
  readonly environment?: LayeredEnvironment;
  readonly results?: Results;
  readonly faults: readonly Fault[];
}

/** The stages of a plan and of its ancestors, nearest first. */
export function familyOf(plan: Plan | undefined): Results[] {
  return plan?.results ? [plan.results, ...familyOf(plan.parentPlan)] : [];
}

/** Every bean that a context declares, also in the configurations that were never expanded. */
export function declaredIn({ expansion, decisions }: Results): Bean[] {
  return [...decisions.beans, ...expansion.preview().beans];
}

/** The types of a bean that was left out of a bundle are only names. */
export function isStub(type: Type): boolean {
  return 'isStub' in type;
}

export function answersTo({ types }: Bean, type: Type): boolean {
  return types.some((it) => it === type || (isStub(it) && it.name === type.name));
}

export function maskedFor({ environment }: Plan, text: string): string {
  return environment?.secrets.mask(text) ?? text;
}

/** Why a start is given up. */
export type Failure =
  | { readonly why: 'faults' }
  | { readonly why: 'timeout'; readonly timeout: number; readonly pending: readonly string[] }
  | { readonly why: 'error'; readonly error: BeanbootError };
