import type { Problem } from '#environment';
import type { Consumer, UnmetDependency, Fault } from '../wire/fault.js';
import type { Node } from '../wire/node.js';
import { nearMisses } from './near-misses.js';
import { some, Verdicts } from './outcomes.js';
import { maskedFor, type Failure, type Plan } from './plan.js';

const CIRCULAR = 'If it is undefined, a circular import is the usual cause: move it to its own module.';

const FLAWS = {
  type: `is declared with something that is no type. ${CIRCULAR}`,
  dependency: `is neither a type nor a dependency. ${CIRCULAR}`,
  import: `imports something that is no configuration. Call .define() on it, or declare a class with bean().class(It). ${CIRCULAR}`,
  'no provider': `has no provider. Give it .class(Class, deps), .factory(deps, fn) or .value(value). ${CIRCULAR}`,
  'two providers': 'has more than one of .class(), .factory() and .value(). Keep one.',
  scope: "has an unknown scope. Use 'singleton', 'prototype' or 'request'.",
};

/** Searching for near misses takes a pass over all beans, which thousands of faults would multiply. */
const MAX_SEARCHES = 50;

/** Puts faults into words: what is wrong, where, and what to do. */
export function problemsOf(plan: Plan, faults: readonly Fault[]): Problem[] {
  const problems = new Map<string, Problem>();
  for (const [at, fault] of faults.flatMap<Fault>((it) => ('problems' in it ? it.problems : it)).entries()) {
    const message = maskedFor(plan, linesOf(plan, fault, at < MAX_SEARCHES).join('\n  '));
    problems.set(message, { code: fault.code, message });
  }
  return [...problems.values()];
}

function timeoutProblem(timeout: number, pending: readonly string[]): Problem {
  const names = some(pending).join(', ') || 'a selector, schema or listener';
  return {
    code: 'TIMEOUT',
    message: `The start took more than ${timeout} ms. Still pending: ${names}.\n  Look for a promise there that never settles, or raise the timeout.`,
  };
}

function linesOf(plan: Plan, fault: Fault, isThorough: boolean): string[] {
  if ('message' in fault) return [fault.message];
  const verdicts = new Verdicts(plan);
  const rivals = some(
    ('rivals' in fault ? fault.rivals : []).map(
      (bean) => `- ${verdicts.placed(bean)}${bean.definition.primary ? ' (primary)' : ''}`,
    ),
  );

  switch (fault.code) {
    case 'INVALID_DEFINITION': {
      if (!('consumer' in fault)) {
        const flaw = FLAWS[fault.flaw].replace('something', fault.wantedName || '$&');
        return [`${fault.importer ?? 'The application'} ${flaw}`];
      }
      const who = nameOf(fault.consumer, verdicts);
      return [`${fault.flaw === 'dependency' ? `What ${who} needs${argumentOf(fault)}` : who} ${FLAWS[fault.flaw]}`];
    }
    case 'MISSING_BEAN': {
      const { misses = [], remedies = [] } = isThorough ? nearMisses(plan, fault) : {};
      const path = `${fault.consumer?.name ?? 'The caller'} -> ${wantedBy(fault)}`;
      return [`${whoNeedsWhat(fault, verdicts)}, and no bean provides it.`, path, ...misses, ...remedies];
    }
    case 'AMBIGUOUS_BEAN':
      return [
        `${whoNeedsWhat(fault, verdicts)}, and ${fault.rivals.length} beans provide it.`,
        ...rivals,
        'Make exactly one .primary(), pick one with named(), or take all().',
      ];
    case 'DUPLICATE_NAME':
      return [
        `${fault.rivals.length} beans are named "${fault.name}".`,
        ...rivals,
        'Rename one, or use context.override().',
      ];
    case 'DEPENDENCY_CYCLE':
      return cycleLines(fault.path, verdicts);
    case 'SCOPE_MISMATCH':
      return captureLines(fault.singleton, fault.link, verdicts);
  }
}

function nameOf(consumer: Consumer | undefined, verdicts: Verdicts): string {
  return consumer?.kind === 'bean' && consumer.declaredBy
    ? verdicts.placed(consumer)
    : (consumer?.name ?? 'The caller');
}

function wantedBy({ type, wantedName }: UnmetDependency): string {
  return type.name + (wantedName ? ` named "${wantedName}"` : '');
}

function whoNeedsWhat(unmet: UnmetDependency, verdicts: Verdicts): string {
  return `${nameOf(unmet.consumer, verdicts)} needs ${wantedBy(unmet)}${argumentOf(unmet)}`;
}

function argumentOf({ consumer, position }: Pick<UnmetDependency, 'consumer' | 'position'>): string {
  if (position === undefined) return '';
  const { dependsOn, dependencies = [] } = consumer?.kind === 'bean' ? consumer.definition : {};
  return dependsOn && position >= dependencies.length ? ' (dependsOn)' : ` (argument ${position + 1})`;
}

function placed({ name, bean }: Node, verdicts: Verdicts): string {
  return bean ? verdicts.placed(bean) : name;
}

function cycleLines(path: readonly Node[], verdicts: Verdicts): string[] {
  const start = path.findIndex((node) => node === path.at(-1));
  const shown = (nodes: readonly Node[]): Node[] => nodes.filter(({ isHidden }) => !isHidden);
  const loop = shown(path.slice(start, -1));
  const names = [...loop, ...loop.slice(0, 1)].map(({ name }) => name);
  return [
    `Beans need each other in a loop: ${some(names, 20).join(' -> ')}`,
    ...shown(path.slice(0, start))
      .slice(-5)
      .map((node) => `  ${placed(node, verdicts)}`),
    '+--<',
    ...some(
      loop.map((node) => placed(node, verdicts)),
      20,
    ).map((line) => `| ${line}`),
    '+-->',
    'Inject one of them with lazy(), or move what they share to a new bean.',
  ];
}

function captureLines(singleton: Node, link: Node, verdicts: Verdicts): string[] {
  const path = [singleton, link];
  let captured = link;
  while (captured.requestLink && captured.requestLink !== captured) {
    captured = captured.requestLink;
    path.push(captured);
  }
  // A wrapper and what it wraps are one bean.
  const names = path.filter(({ bean }, at) => !bean || bean !== path[at - 1]?.bean).map(({ name }) => name);
  return [
    `The singleton ${placed(singleton, verdicts)} would capture ${captured.name}, which belongs to a request.`,
    some(names, 20).join(' -> '),
    `Inject lazy(${link.name}) instead${singleton.bean ? `, or give ${singleton.name} the request scope` : ''}.`,
  ];
}

/** The problems of a start that is given up, and what was thrown to cause the first. */
export function describeFailure(
  plan: Plan,
  failure: Failure,
): { readonly problems: Problem[]; readonly cause?: unknown } {
  if (failure.why === 'timeout') return { problems: [timeoutProblem(failure.timeout, failure.pending)] };
  const faults = failure.why === 'error' ? [failure.error] : plan.faults;
  const [first] = faults;
  const cause = first && 'cause' in first ? first.cause : undefined;
  return {
    problems: problemsOf(plan, faults),
    cause: plan.environment?.secrets.showIn(cause) ? undefined : cause,
  };
}
