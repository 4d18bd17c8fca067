import type { Candidate, Ruling, Verdict } from '#conditions';
import type { Bean, Imported } from '../expand/expansion.js';
import { familyOf, maskedFor, type Plan } from './plan.js';
import type { Outcome } from './report.js';

interface Reason extends Outcome, Pick<Verdict, 'remedy' | 'lacks'> {
  /** It only says that what declares the candidate is skipped. */
  readonly isInherited?: boolean;
}

/** The first few of a long list, and how many more there are. */
export function some(items: readonly string[], most = 10): string[] {
  return items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : [...items];
}

/** Reads the decisions of a context and its ancestors. */
export class Verdicts {
  private readonly relatives;

  constructor(private readonly plan: Plan) {
    this.relatives = familyOf(plan).map(({ decisions }) => decisions);
  }

  /** What has no ruling is either the application's own and without conditions, or inside what was never expanded. */
  isRegistered(candidate: Candidate): boolean {
    return this.rulingOf(candidate)?.isRegistered ?? !candidate.declaredBy;
  }

  /** The configuration that a bean is there for, if it is not the application's own. */
  configurationOf({ declaredBy }: Bean): Imported | undefined {
    return declaredBy?.find((it) => this.isRegistered(it)) ?? declaredBy?.[0];
  }

  /** A bean or configuration, and where it was declared. */
  placed(candidate: Candidate): string {
    const bean = candidate as Bean | Imported;
    if (bean.kind === 'configuration') return `"${bean.name}"`;
    const configuration = this.configurationOf(bean);
    return `${bean.name} in ${configuration ? `"${configuration.name}"` : 'the application'}`;
  }

  outcomesOf(candidate: Candidate): Outcome[] {
    return this.reasonsOf(candidate).map(({ condition, match, message }) => ({
      condition: maskedFor(this.plan, condition),
      match,
      message: maskedFor(this.plan, message),
    }));
  }

  /** The first cause of a skip, traced up through skipped configurations. */
  whySkipped(skipped: Candidate): Reason | undefined {
    for (let candidate: Candidate | undefined = skipped; candidate; candidate = candidate.declaredBy?.[0]) {
      const reason = this.reasonsOf(candidate).find(({ match }) => !match);
      if (!reason?.isInherited) return reason;
    }
  }

  private rulingOf(candidate: Candidate): Ruling | undefined {
    return this.relatives.map(({ rulings }) => rulings.get(candidate)).find(Boolean);
  }

  private reasonsOf(candidate: Candidate): Reason[] {
    const { questions = [], tie } = this.rulingOf(candidate) ?? {};
    const isRegistered = this.isRegistered(candidate);
    const reasons = questions.map((question): Reason => {
      const verdict = { ...question.answer(), condition: question.label };
      if (verdict.match || !isRegistered) return verdict;
      return {
        ...verdict,
        match: true,
        message: `it held when the tie was broken, but is no longer true: ${verdict.message}`,
      };
    });

    const override = this.relatives.map(({ replacements }) => replacements.get(candidate)).find(Boolean);
    if (override)
      reasons.push({ condition: 'override', match: false, message: `the override ${override.name} replaces it` });

    const { declaredBy } = candidate;
    if (!isRegistered && declaredBy?.every((other) => !this.isRegistered(other))) {
      const names = some(declaredBy.map(({ name }) => `"${name}"`)).join(' and ');
      reasons.push({ condition: 'configuration', match: false, message: `${names} is not applied`, isInherited: true });
    }

    if (tie) {
      const members =
        tie.tied
          .slice(0, 5)
          .map((it) => this.placed(it))
          .join(', ') + (tie.tied.length > 5 ? ' and others' : '');
      const ending = tie.winner ? `${this.placed(tie.winner)} won by precedence` : 'none could go first';
      reasons.push({
        condition: 'tie',
        match: isRegistered,
        message: `${members} waited on each other, and ${ending}`,
      });
    }
    return reasons;
  }
}
