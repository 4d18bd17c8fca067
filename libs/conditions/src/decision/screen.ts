import type { BeanbootError, LayeredEnvironment } from '#environment';
import type { Guarded } from '../model/candidate.js';
import { ruleOf, type Question } from '../rule.js';

/** What the conditions that do not ask about beans came to. */
export interface Screening {
  /** `open` means that they hold, and that there are also conditions about beans. */
  readonly outcome: 'passed' | 'failed' | 'open';
  readonly questions: readonly Question[];
  readonly faults: readonly BeanbootError[];
}

/** Asks the conditions that do not ask about beans, up to the first that fails. */
export function screen(subject: Guarded, environment: LayeredEnvironment): Screening {
  const questions: Question[] = [];
  const faults: BeanbootError[] = [];
  let outcome: Screening['outcome'] = 'passed';

  for (const rule of subject.definition.conditions.map(ruleOf)) {
    if (rule.aboutBeans) {
      outcome = 'open';
      continue;
    }
    const question = rule.ask({ environment, subject, faults });
    questions.push(question);
    if (!question.gate.verdict) return { outcome: 'failed', questions, faults };
  }
  return { outcome, questions, faults };
}
