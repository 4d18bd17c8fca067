import { BeanbootError, describeError, isPromise, type ConditionFacts, type LayeredEnvironment } from '#environment';
import type { Gate } from './circuit/gate.js';
import type { Pools } from './circuit/pools.js';
import type { Guarded } from './model/candidate.js';
import type { Condition, ConditionContext, ConditionLike, Verdict } from './model/condition.js';

/** The inside of a condition. */
export interface Rule extends ConditionFacts {
  /** Such a rule is asked by the decision procedure, after all the others. */
  readonly aboutBeans?: boolean;
  /** It reads nothing but modules and the environment, so a bundler that knows those can evaluate it. */
  readonly foreseeable?: boolean;
  ask(site: Site): Question;
}

/** Where a condition is asked. */
export interface Site {
  readonly environment: LayeredEnvironment;
  readonly subject: Guarded;
  /** Takes the faults of conditions that cannot be answered. */
  readonly faults: BeanbootError[];
  /** There are none yet for a condition that does not ask about beans. */
  readonly pools?: Pools;
}

/** A condition asked for one candidate. The gate settles once the answer is forced. */
export interface Question {
  readonly label: string;
  readonly gate: Gate;
  /** The verdict against what is registered so far. */
  answer(): Verdict;
}

export function conditionOf(rule: Rule): Condition {
  return rule as unknown as Condition;
}

export function ruleOf(given: ConditionLike): Rule {
  if ((given as Partial<Rule> | undefined)?.ask) return given as unknown as Rule;
  const test = given as (context: ConditionContext) => boolean;
  return condition(test?.name || 'predicate', test) as unknown as Rule;
}

/**
 * Makes a reusable condition with a label and a reason of its own.
 *
 * @example
 * const onRegion = (region: string) =>
 *   condition(`onRegion(${region})`, ({ environment }) => {
 *     const actual = environment.get('aws.region');
 *     return { match: actual === region, message: `the region is ${actual}` };
 *   });
 */
export function condition(label: string, test: (context: ConditionContext) => Verdict | boolean): Condition {
  return plainCondition(
    { kind: 'custom', keys: [], label, identity: Object(test) },
    ({ environment, subject: { name, definition } }) => test({ environment, subject: { name, tags: definition.tags } }),
  );
}

/** The kinds that read nothing but modules and settings. */
const FORESEEABLE: readonly Rule['kind'][] = ['property', 'profile', 'module', 'missing-module', 'module-version'];

/** A condition that does not ask about beans. It is evaluated once for each candidate. */
export function plainCondition(
  given: Pick<Rule, 'kind' | 'keys' | 'expected' | 'label'> & Partial<Pick<Rule, 'identity'>>,
  test: (site: Site) => Verdict | boolean,
): Condition {
  const { kind, keys, expected, label, identity = JSON.stringify([kind, keys, expected]) } = given;
  const evaluate = (site: Site): Verdict | boolean => {
    const { preflight } = site.environment.options;
    return preflight ? preflight.decide(rule, site.subject.name, () => test(site)) : test(site);
  };
  const rule: Rule = {
    ...given,
    identity,
    foreseeable: FORESEEABLE.includes(kind),
    ask: (site) => settled(label, judge(site, label, evaluate)),
  };
  return conditionOf(rule);
}

export function settled(label: string, verdict: Verdict): Question {
  return { label, gate: { verdict: verdict.match }, answer: () => verdict };
}

/** Runs a test. One that throws or answers with anything else is a fault, never a plain "no". */
export function judge(site: Site, label: string, test: (site: Site) => Verdict | boolean): Verdict {
  try {
    const result = test(site);
    if (typeof result === 'boolean') return { match: result, message: `${label} returned ${result}` };
    if (typeof result?.match === 'boolean') return result;
    if (isPromise(result)) result.catch(() => {});
    throw new TypeError(
      `it returned ${isPromise(result) ? 'a promise' : typeof result}. Return a boolean; async work belongs in a source.`,
    );
  } catch (cause) {
    return refuse(site, label, cause);
  }
}

export function refuse({ environment, subject, faults }: Site, label: string, cause: unknown): Verdict {
  const [problem] = cause instanceof BeanbootError ? cause.problems : [];
  const message = `${label} on ${subject.name} is invalid: ${problem?.message ?? describeError(cause)}`;
  const fault = environment.safeError(problem?.code ?? 'INVALID_CONDITION', message, cause);
  faults.push(fault);
  return { match: false, message: fault.problems.map((it) => it.message).join() };
}
