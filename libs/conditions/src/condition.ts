import { BeanbootError, describeError, isPromise, type Environment, type LayeredEnvironment } from '#environment';
import type { Candidate } from './decision/candidate.js';
import type { Gate } from './decision/gate.js';
import type { Pools } from './decision/pools.js';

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
}

declare const conditionBrand: unique symbol;

/** Decides whether a bean or configuration is registered. */
export interface Condition {
  readonly [conditionBrand]: true;
  readonly label: string;
}

/** A condition, or a plain function that serves as one. */
export type ConditionLike = Condition | ((context: ConditionContext) => boolean);

/** The inside of a condition. */
export interface Rule {
  readonly label: string;
  /** Such a rule is posed by the decision procedure, after all the others. */
  readonly aboutBeans?: boolean;
  /** It reads nothing but modules and the environment, so a bundler that knows those can evaluate it. */
  readonly foreseeable?: boolean;
  pose(site: Site): Question;
}

/** What is the same for all the conditions of a context. */
export interface Court {
  readonly environment: LayeredEnvironment;
  readonly faults: { push(fault: BeanbootError): unknown };
  readonly pools?: Pools;
}

export interface Site extends Court {
  readonly candidate: Candidate;
}

/** A condition posed for one candidate. The gate settles once the answer is forced. */
export interface Question {
  readonly label: string;
  readonly gate: Gate;
  /** The verdict against what is registered so far. */
  answer(): Verdict;
}

export function sealed(rule: Rule): Condition {
  return rule as unknown as Condition;
}

export function ruleOf(given: ConditionLike): Rule {
  if ((given as Partial<Rule> | undefined)?.pose) return given as unknown as Rule;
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
  return plainCondition(label, ({ environment, candidate: { name, definition } }) =>
    test({ environment, subject: { name, tags: definition.tags } }),
  );
}

/** A condition that does not ask about beans. It is evaluated once for each candidate. */
export function plainCondition(
  label: string,
  test: (site: Site) => Verdict | boolean,
  foreseeable?: boolean,
): Condition {
  const ask = (site: Site): Verdict | boolean => {
    const { preflight } = site.environment.options;
    return preflight ? preflight.decide(label, site.candidate.name, () => test(site)) : test(site);
  };
  return sealed({ label, foreseeable, pose: (site) => settled(label, judge(site, label, ask)) });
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

export function refuse({ environment, candidate, faults }: Site, label: string, cause: unknown): Verdict {
  const [problem] = cause instanceof BeanbootError ? cause.problems : [];
  const message = `${label} on ${candidate.name} is invalid: ${problem?.message ?? describeError(cause)}`;
  const fault = environment.failure(problem?.code ?? 'INVALID_CONDITION', message, cause);
  if (candidate.registered === undefined) faults.push(fault);
  return { match: false, message: fault.problems[0]!.message };
}
