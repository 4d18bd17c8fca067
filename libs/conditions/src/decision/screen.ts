import { ruleOf, type Court } from '../condition.js';
import type { Candidate } from './candidate.js';

/**
 * Poses the conditions that do not ask about beans, up to the first that fails. The candidate is left undecided if
 * it also has conditions that do, or if none of what it needs is registered yet.
 */
export function screen(candidate: Candidate, court: Court): void {
  let waits = !!candidate.needs && !candidate.needs.some((other) => other.registered);
  for (const given of candidate.definition.conditions) {
    const rule = ruleOf(given);
    if (rule.aboutBeans) waits = true;
    else {
      const question = rule.pose({ environment: court.environment, faults: court.faults, candidate });
      (candidate.questions ??= []).push(question);
      if (question.gate.verdict) continue;
      candidate.registered = false;
      return;
    }
  }
  if (!waits) candidate.registered = true;
}
