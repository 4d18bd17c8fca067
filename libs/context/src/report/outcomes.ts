import type { Candidate, Verdict } from '#conditions';
import { redact } from '#environment';
import type { Bean } from '../plan/bean.js';
import type { Plan } from '../plan/plan.js';
import type { Outcome } from './report.js';

type Reason = Outcome & Pick<Verdict, 'remedy'>;

export function sourceOf(bean: Bean): string {
  return bean.needs?.[0]!.name ?? 'application';
}

/** A bean or configuration, and where it was declared. */
export function placed({ name, needs, origin }: Candidate & { origin?: string }): string {
  return origin ? `"${name}"` : `${name} in ${needs ? `"${needs[0]!.name}"` : 'the application'}`;
}

/** The first few of a long list, and how many more there are. */
export function some(items: readonly string[], most = 10): string[] {
  return items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : [...items];
}

export function outcomesOf(plan: Plan, candidate: Candidate): Outcome[] {
  const secrets = plan.environment?.secrets ?? [];
  return reasonsOf(candidate).map(({ condition, match, message }) => ({
    condition,
    match,
    message: redact(message, secrets),
  }));
}

function reasonsOf(candidate: Candidate & Partial<Pick<Bean, 'replacedBy'>>): Reason[] {
  const { registered, needs, replacedBy, gate } = candidate;
  const tie = gate?.tie;
  const reasons = (candidate.questions ?? []).map((question): Reason => {
    const verdict = { ...question.answer(), condition: question.label };
    if (verdict.match || !registered) return verdict;
    return {
      ...verdict,
      match: true,
      message: `it held when the tie was broken, but is no longer true: ${verdict.message}`,
    };
  });
  const refuse = (condition: string, message: string): unknown => reasons.push({ condition, match: false, message });
  if (replacedBy) refuse('override', `the override ${replacedBy.name} replaces it`);
  if (registered === false && needs?.length && !needs.some((other) => other.registered)) {
    refuse('configuration', `${some(needs.map(({ name }) => `"${name}"`)).join(' and ')} is not applied`);
  }
  if (tie) {
    const members = tie.members.slice(0, 5).map(placed).join(', ') + (tie.members.length > 5 ? ' and others' : '');
    const ending = tie.winner ? `${placed(tie.winner)} won by precedence` : 'none could go first';
    reasons.push({ condition: 'tie', match: !!registered, message: `${members} waited on each other, and ${ending}` });
  }
  return reasons;
}

/** The first cause of a skip, traced up through skipped configurations. */
export function whySkipped(candidate: Candidate): Reason | undefined {
  for (;;) {
    const reason = reasonsOf(candidate).find(({ match }) => !match);
    if (reason?.condition !== 'configuration') return reason;
    candidate = candidate.needs![0]!;
  }
}
