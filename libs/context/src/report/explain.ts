import type { Type } from '#conditions';
import { didYouMean, redact } from '#environment';
import type { Bean } from '../plan/bean.js';
import type { Plan } from '../plan/plan.js';
import { formatOutcome } from './format-report.js';
import { outcomesOf, placed, whySkipped } from './outcomes.js';
import { nearMisses, problemsOf } from './problems.js';

/** Says what injecting a type gives, and goes through every bean that answers to it. A name stands for its types. */
export function explain(plan: Plan, subject: Type | string): string {
  if (!plan.index)
    return problemsOf(plan, plan.faults)
      .map(({ code, message }) => `${code}: ${message}`)
      .join('\n');
  const beans = [plan, ...plan.ancestors].flatMap((level) => (level.preview?.() ?? level).beans);
  const namesakes = beans.flatMap((bean) => bean.types).filter(({ name }) => name === subject);
  const real = namesakes.filter((type) => !('standsIn' in type));
  const types = typeof subject !== 'string' ? [subject] : real.length ? real : namesakes.slice(0, 1);
  const lines = [...new Set(types)].flatMap((type) => [
    ...verdictOn(plan, type),
    ...beans.filter((bean) => answersTo(bean, type)).flatMap((bean) => linesOf(plan, bean)),
  ]);
  if (!types.length) lines.push(...beans.filter(({ name }) => name === subject).flatMap((bean) => linesOf(plan, bean)));
  const known = beans.flatMap((bean) => [bean.name, ...bean.types.map(({ name }) => name)]);
  const text =
    lines.join('\n') || `No bean or type is called ${subject as string}.${didYouMean(subject as string, known)}`;
  return redact(text, plan.environment!.secrets);
}

/** The types of a bean that was left out of a bundle are only names. */
function answersTo({ types }: Bean, type: Type): boolean {
  return types.some((it) => it === type || ('standsIn' in it && it.name === type.name));
}

function verdictOn(plan: Plan, type: Type): string[] {
  const { candidates, best } = plan.container.choiceIn(plan, type);
  const [bean] = best;
  if (!bean && typeof type === 'object' && 'locate' in type) return [`${type.name} needs no definition.`];
  if (!bean) return [`No bean provides ${type.name}. ${nearMisses(plan, { type }).advice.join(' ')}`];
  if (best.length > 1)
    return [`${type.name} is ambiguous: ${best.length} beans provide it. Make exactly one .primary().`];
  const others = candidates.filter((other) => other !== bean);
  const reason = !others.length
    ? 'the only one registered'
    : bean.definition.primary
      ? 'the primary'
      : others.every((other) => other.definition.fallback)
        ? 'the only one that is no fallback'
        : 'the nearest, by context and then by class';
  return [`${type.name} is provided by ${placed(bean)}: ${reason}.`];
}

function linesOf(plan: Plan, bean: Bean): string[] {
  const { description, scope, lazy, qualified } = bean.definition;
  const marks = [scope, lazy && 'lazy', qualified && 'qualified', bean.plan !== plan && 'inherited'].filter(Boolean);
  const status = bean.registered ? `registered (${marks.join(', ')})` : `skipped, because ${whySkipped(bean)?.message}`;
  const outcomes = [...(bean.needs ?? []), bean].flatMap((it) => outcomesOf(plan, it));
  return [
    `  ${placed(bean)}: ${status}`,
    ...(description ? [`    ${description}`] : []),
    ...(bean.registered ? outcomes.map((outcome) => `    ${formatOutcome(outcome)}`) : []),
  ];
}
