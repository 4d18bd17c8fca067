import { screen, type Candidate, type Index, type Screening } from '#conditions';
import type { Bean, Expansion } from '../expand/expansion.js';
import type { Decisions } from './decisions.js';
import { indexBeans } from './index-beans.js';
import { ruleWithOverrides } from './overrides.js';

/** The third stage. `ancestors` has the registered beans of each ancestor, nearest first. */
export function decide(expansion: Expansion, ancestors: readonly Index<Bean>[]): Decisions {
  const { environment, candidates } = expansion;
  const screenings = new Map<Candidate, Screening>();
  for (const it of candidates) {
    if (it.kind === 'configuration') screenings.set(it, it.screening);
    else if (needsRuling(it)) screenings.set(it, screen(it, environment));
  }
  const contenders = expansion.beans.filter((bean) => screenings.get(bean)?.outcome !== 'failed');
  const contest = { environment, ancestors, candidates, screenings, contenders };
  const { rulings, replacements, effective, keys } = ruleWithOverrides(contest);

  const isRegistered = (candidate: Candidate): boolean => rulings.get(candidate)?.isRegistered ?? true;
  const applied = expansion.applied(isRegistered);
  const beans = applied.beans.map((bean) => effective.get(bean) ?? bean);
  const registered = beans.filter(isRegistered);
  // What a skipped configuration holds has no faults either.
  const wasReached = ({ declaredBy }: Candidate): boolean => declaredBy?.some(isRegistered) ?? true;
  const conditionFaults = [...rulings].flatMap(([candidate, { faults }]) => (wasReached(candidate) ? faults : []));
  return {
    beans,
    registered,
    indexes: [indexBeans(registered, keys), ...ancestors],
    rulings,
    replacements,
    applied,
    faults: [...applied.faults, ...conditionFaults],
  };
}

function needsRuling({ declaredBy, definition }: Bean): boolean {
  return !!declaredBy || definition.conditions.length > 0 || !!definition.overrides;
}
