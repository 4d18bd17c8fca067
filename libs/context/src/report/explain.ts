import type { Type } from '#conditions';
import { didYouMean } from '#environment';
import type { Bean } from '../expand/expansion.js';
import type { Fault } from '../wire/fault.js';
import { nearMisses } from './near-misses.js';
import { Verdicts } from './outcomes.js';
import { answersTo, declaredIn, familyOf, isStub, maskedFor, type Plan, type Results } from './plan.js';
import { problemsOf } from './problems.js';
import { formatOutcome, formatProblem } from './sections.js';

/** Says what injecting a type gives, and goes through every bean that answers to it. A name stands for its types. */
export function explain(plan: Plan, subject: Type | string): string {
  const { results } = plan;
  if (!results) return wordsFor(plan, plan.faults);

  const beans = familyOf(plan).flatMap(declaredIn);
  const describe = (bean: Bean): string[] => linesOf(bean, results, new Verdicts(plan));
  const types = typeof subject === 'string' ? typesCalled(subject, beans) : [subject];
  const lines = types.length
    ? types.flatMap((type) => [
        verdictOn(type, plan, results),
        ...beans.filter((bean) => answersTo(bean, type)).flatMap(describe),
      ])
    : beans.filter(({ name, givenNames }) => [name, ...givenNames].includes(subject as string)).flatMap(describe);
  if (lines.length) return maskedFor(plan, lines.join('\n'));

  const known = beans.flatMap((bean) => [bean.name, ...bean.types.map(({ name }) => name)]);
  return `No bean or type is called ${String(subject)}.${didYouMean(String(subject), known)}`;
}

function wordsFor(plan: Plan, faults: readonly Fault[]): string {
  return problemsOf(plan, faults).map(formatProblem).join('\n');
}

function typesCalled(name: string, beans: readonly Bean[]): Type[] {
  const namesakes = [...new Set(beans.flatMap(({ types }) => types))].filter((type) => type.name === name);
  return namesakes.every(isStub) ? namesakes.slice(0, 1) : namesakes.filter((type) => !isStub(type));
}

function verdictOn(type: Type, plan: Plan, { graph }: Results): string {
  const candidates = graph.beansUnder(type);
  if (!candidates.length) {
    if (typeof type === 'object' && 'locate' in type) return `${type.name} needs no definition.`;
    return `No bean provides ${type.name}. ${nearMisses(plan, { type }).remedies.join(' ')}`;
  }
  const found = graph.find(type);
  const bean = 'id' in found && found.bean;
  if (!bean) {
    const rivals = [found].flat().flatMap((fault) => ('rivals' in fault ? fault.rivals : []));
    // Under lazy initialization, a bean's own faults show only now.
    if (!rivals.length) return wordsFor(plan, found as Fault[]);
    return `${type.name} is ambiguous: ${rivals.length} beans provide it. Make exactly one .primary().`;
  }
  return `${type.name} is provided by ${new Verdicts(plan).placed(bean)}: ${whyChosen(bean, type, candidates)}.`;
}

function whyChosen(bean: Bean, type: Type, candidates: readonly Bean[]): string {
  const others = candidates.filter((other) => other !== bean);
  if (!others.length) return 'the only one registered';
  if (bean.definition.winsFor?.includes(type)) return 'the override';
  if (bean.definition.primary) return 'the primary';
  return others.every(({ definition }) => definition.fallback)
    ? 'the only one that is no fallback'
    : 'the nearest, by context and then by class';
}

function linesOf(bean: Bean, { decisions }: Results, verdicts: Verdicts): string[] {
  const { description, scope, lazy, qualified } = bean.definition;
  const described = description ? [`    ${description}`] : [];
  if (!verdicts.isRegistered(bean)) {
    return [`  ${verdicts.placed(bean)}: skipped, because ${verdicts.whySkipped(bean)?.message}`, ...described];
  }

  const isInherited = bean.generation < decisions.indexes.length - 1;
  const marks = [scope, lazy && 'lazy', qualified && 'qualified', isInherited && 'inherited'].filter(Boolean);
  const outcomes = [verdicts.configurationOf(bean) ?? [], bean].flat().flatMap((it) => verdicts.outcomesOf(it));
  return [
    `  ${verdicts.placed(bean)}: registered (${marks.join(', ')})`,
    ...described,
    ...outcomes.map((it) => `    ${formatOutcome(it)}`),
  ];
}
