import type { Condition, ConditionLike } from './model/condition.js';
import { ruleOf, conditionOf } from './rule.js';
import { ALL, ANY, connect, NONE, type Logic } from './circuit/gate.js';

/** Holds when every member holds. */
export function allOf(...members: readonly ConditionLike[]): Condition {
  return composite('allOf', ALL, members, (held) => held === members.length);
}

/** Holds when at least one member holds. */
export function anyOf(...members: readonly ConditionLike[]): Condition {
  return composite('anyOf', ANY, members, (held) => held > 0);
}

/** Holds when no member holds. */
export function noneOf(...members: readonly ConditionLike[]): Condition {
  return composite('noneOf', NONE, members, (held) => held === 0);
}

function composite(
  name: string,
  logic: Logic,
  members: readonly ConditionLike[],
  holds: (held: number) => boolean,
): Condition {
  const rules = members.map(ruleOf);
  const label = `${name}(${rules.map((rule) => rule.label).join(', ')})`;
  const identities = rules.map(({ identity }) => identity);
  return conditionOf({
    kind: 'composite',
    keys: rules.flatMap(({ keys }) => keys),
    identity: identities.every((it) => typeof it === 'string') ? JSON.stringify([name, identities]) : identities,
    label,
    aboutBeans: rules.some((rule) => rule.aboutBeans),
    foreseeable: rules.every((rule) => rule.foreseeable),
    ask(site) {
      const questions = rules.map((rule) => rule.ask(site));
      return {
        label,
        gate: connect(
          logic,
          questions.map((question) => question.gate),
        ),
        answer() {
          const verdicts = questions.map((question) => question.answer());
          const held = verdicts.filter((verdict) => verdict.match).length;
          const reasons = verdicts.map((verdict) => verdict.message).join('; ');
          return {
            match: holds(held),
            message: `${held} of ${rules.length} conditions held (${reasons})`,
            remedy: logic === NONE ? undefined : verdicts.find((verdict) => !verdict.match && verdict.remedy)?.remedy,
            lacks: logic === NONE ? undefined : verdicts.flatMap(({ match, lacks = [] }) => (match ? [] : lacks)),
          };
        },
      };
    },
  });
}
