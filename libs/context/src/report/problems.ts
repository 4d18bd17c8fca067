import { didYouMean, redact, type BeanbootError, type Problem } from '#environment';
import type { Bean } from '../plan/bean.js';
import type { Fault, WiringFault } from '../plan/fault.js';
import type { Plan } from '../plan/plan.js';
import { placed, some, whySkipped } from './outcomes.js';

const CIRCULAR = 'If it is undefined, a circular import is the usual cause: move it to a module of its own.';

const FLAWS: Record<NonNullable<WiringFault['flaw']>, string> = {
  type: `is declared with something that is no type. ${CIRCULAR}`,
  dependency: `is neither a type nor a dependency. ${CIRCULAR}`,
  import: `imports something that is no configuration. Call .define() on it. ${CIRCULAR}`,
  provider: `has no provider. Give it .class(Class, [dependencies]), .factory([dependencies], fn) or .value(value). ${CIRCULAR}`,
  providers: 'has more than one of .class(), .factory() and .value(). Keep one.',
  scope: "has an unknown scope. Use 'singleton', 'prototype' or 'request'.",
};

/** Puts faults into words: what is wrong, where, and what to do. */
export function problemsOf(plan: Plan, faults: readonly Fault[]): Problem[] {
  const problems = new Map<string, Problem>();
  for (const [at, fault] of faults.flatMap<Fault>((it) => (it as BeanbootError).problems ?? it).entries()) {
    // Searching for near misses takes a pass over all beans, which thousands of faults would multiply.
    const lines = 'message' in fault ? [fault.message] : linesOf(plan, fault, at < 50);
    const message = redact(lines.join('\n  '), plan.environment?.secrets ?? []);
    problems.set(message, { code: fault.code, message });
  }
  return [...problems.values()];
}

/** What a failed refresh comes to. `pending` is set if it timed out, and `disposal` has what failed while closing. */
export function failureOf(plan: Plan, error: unknown, pending: string[] | false, disposal: Problem[]): Problem[] {
  const timeout = (names: string[]): Problem => ({
    code: 'TIMEOUT',
    message:
      `The start took more than ${plan.container.options.timeout} ms. Still pending: ${some(names).join(', ') || 'a selector, schema or listener'}.` +
      '\n  Look for a promise there that never settles, or raise the timeout.',
  });
  const problems = pending
    ? [timeout(pending)]
    : (error !== plan.faults[0] && (error as BeanbootError).problems) || problemsOf(plan, plan.faults);
  return (plan.failure = [...problems, ...disposal]);
}

function linesOf(plan: Plan, fault: WiringFault, thorough: boolean): string[] {
  const { code, consumer, position, type, wantedName, flaw, beans = [] } = fault;
  const who = consumer?.name ?? (flaw === 'import' ? 'The application' : 'The caller');
  const where = consumer?.needs?.length && 'plan' in consumer ? placed(consumer) : who;
  const argument = position === undefined ? '' : ` (${argumentOf(consumer as Bean, position)})`;
  if (flaw) return [`${flaw === 'dependency' ? `What ${where} needs${argument}` : where} ${FLAWS[flaw]}`];

  const wanted = type?.name + (wantedName ? ` named "${wantedName}"` : '');
  const needs = `${where} needs ${wanted}${argument}, and`;
  if (code === 'MISSING_BEAN') {
    const { misses = [], advice = [] } = thorough ? nearMisses(plan, fault) : {};
    return [`${needs} no bean provides it.`, `${who} -> ${wanted}`, ...misses, ...advice];
  }
  const rivals = some(beans.map((bean) => `- ${placed(bean)}${bean.definition.primary ? ' (primary)' : ''}`));
  if (code === 'AMBIGUOUS_BEAN') {
    return [
      `${needs} ${beans.length} beans provide it.`,
      ...rivals,
      'Make exactly one .primary(), pick one with named(), or take all().',
    ];
  }
  if (code === 'DUPLICATE_NAME') {
    return [
      `${beans.length} beans are named "${beans[0]!.name}".`,
      ...rivals,
      'Rename one, or replace the other with context.override().',
    ];
  }
  if (code === 'DEPENDENCY_CYCLE') return cycleLines(beans);

  const path = [...beans];
  for (let bean = path[1]!; bean.requestLink !== bean;) path.push((bean = bean.requestLink!));
  return [
    `The singleton ${placed(path[0]!)} would capture ${path.at(-1)!.name}, which belongs to a request.`,
    some(
      path.filter((bean) => !bean.face).map(({ name }) => name),
      20,
    ).join(' -> '),
    `Inject lazy(${path[1]!.name}) instead, or give ${path[0]!.name} the request scope.`,
  ];
}

function argumentOf({ definition }: Bean, position: number): string {
  return definition.dependsOn && position >= definition.dependencies.length ? 'dependsOn' : `argument ${position + 1}`;
}

function cycleLines(path: readonly Bean[]): string[] {
  const start = path.indexOf(path.at(-1)!);
  const shown = (beans: readonly Bean[]): Bean[] => beans.filter((bean) => !bean.hidden);
  const loop = shown(path.slice(start, -1));
  return [
    `Beans need each other in a loop: ${some(
      [...loop, loop[0]!].map(({ name }) => name),
      20,
    ).join(' -> ')}`,
    ...shown(path.slice(0, start))
      .slice(-5)
      .map((bean) => `  ${placed(bean)}`),
    '+--<',
    ...some(loop.map(placed), 20).map((line) => `| ${line}`),
    '+-->',
    'Inject one of them with lazy(), or move what they share into another bean.',
  ];
}

/** The beans that nearly fitted, and what would make one fit. */
export function nearMisses(
  plan: Plan,
  { type, wantedName, consumer }: Omit<WiringFault, 'code'>,
): { readonly misses: string[]; readonly advice: string[] } {
  const beans = [plan, ...plan.ancestors].flatMap((level) => (level.preview?.() ?? level).beans);
  const lines: string[] = [];
  const remedies = new Set<string>();
  for (const bean of beans) {
    const fits = bean.types.includes(type as never);
    if (wantedName ? bean.definition.name !== wantedName : !bean.types.some(({ name }) => name === type!.name))
      continue;
    if (!bean.registered) {
      const reason = whySkipped(bean);
      lines.push(`Skipped: ${placed(bean)}, because ${reason?.message}.`);
      if (reason?.remedy) remedies.add(reason.remedy);
    } else if (bean === consumer) lines.push(`${bean.name} provides it, but a bean is never its own dependency.`);
    else if (wantedName) lines.push(`${placed(bean)} has that name, but another type.`);
    else if (fits) lines.push(`${placed(bean)} is qualified or shadowed, so only named() can find it.`);
    else lines.push(`${placed(bean)} provides another type called ${type!.name}. A package may be installed twice.`);
  }
  const labels = beans.flatMap((bean) =>
    wantedName ? (bean.definition.name ?? []) : bean.types.map(({ name }) => name),
  );
  const hint = lines.length ? '' : didYouMean(wantedName ?? type!.name, new Set(labels));
  const define = `one with context.bean(${type!.name})${wantedName ? `.named('${wantedName}')` : ''}.${hint}`;
  const advice = [
    ...some(lines.length ? [] : startersThatAreOff(plan, type!)),
    remedies.size ? `${[...remedies].slice(0, 3).join(', or ')}, or define ${define}` : `Define ${define}`,
  ];
  return { misses: some(lines), advice };
}

/** Which starter has a type is known for beanboot's own alone, since one that is off is never loaded. */
function startersThatAreOff(plan: Plan, type: { readonly name: string; readonly providedBy?: string }): string[] {
  const { providedBy } = type;
  const reasons = [plan, ...plan.ancestors]
    .flatMap((level) => level.startersOff?.() ?? [])
    .filter(({ name }) => !name || (name === 'beanboot') === !!providedBy)
    .map(({ message }) => message);
  if (!providedBy || reasons.length) return reasons;
  return [
    `Its starter is not imported. Import ${providedBy}, or use createApplication() with beanboot as a dependency.`,
  ];
}
