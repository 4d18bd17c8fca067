import { decide, screen, visibleIn, type Candidate, type Index, type Screening } from '#conditions';
import { EMPTY } from '../define/definition.js';
import type { Bean, Expansion } from '../expand/expansion.js';
import type { Decisions } from './decisions.js';
import { indexBeans } from './index-beans.js';
import type { Contest, Ruled, RuleWithOverrides } from './overrides.js';

const NONE: ReadonlyMap<never, never> = /* @__PURE__ */ new Map<never, never>();
const NOTHING_RULED: Ruled = { rulings: NONE, replacements: NONE, standIns: NONE, keys: NONE };

/**
 * The third stage. `ancestors` has the registered beans of each ancestor, nearest first. Only a context with overrides
 * loads the code for them.
 */
export function decideAll(
  expansion: Expansion,
  ancestors: readonly Index<Bean>[],
  withOverrides: RuleWithOverrides | undefined,
): Decisions {
  const hasConditions = !!expansion.effects || expansion.beans.some(needsRuling);
  const { rulings, replacements, standIns, keys } = hasConditions
    ? ruleOn(expansion, ancestors, withOverrides)
    : NOTHING_RULED;
  const isRegistered = (candidate: Candidate): boolean => rulings.get(candidate)?.isRegistered ?? true;
  const applied = expansion.effects?.applied(isRegistered);

  const declared = (applied ?? expansion).beans;
  const beans = withOverrides ? declared.map((bean) => standIns.get(bean) ?? bean) : declared;
  const registered = hasConditions ? beans.filter(isRegistered) : beans;
  // What a skipped configuration holds has no faults either.
  const wasReached = ({ declaredBy }: Candidate): boolean => declaredBy?.some(isRegistered) ?? true;
  const conditionFaults = [...rulings].flatMap(([candidate, { faults }]) => (wasReached(candidate) ? faults : EMPTY));
  return {
    beans,
    registered,
    indexes: [indexBeans(registered, keys), ...ancestors],
    rulings,
    replacements,
    applied,
    faults: [...(applied?.faults ?? EMPTY), ...conditionFaults],
  };
}

function needsRuling({ declaredBy, definition }: Bean): boolean {
  return !!declaredBy || definition.conditions.length > 0 || !!definition.overrides;
}

function ruleOn(
  expansion: Expansion,
  ancestors: readonly Index<Bean>[],
  withOverrides: RuleWithOverrides | undefined,
): Ruled {
  const environment = expansion.getEnvironment();
  const screenings = new Map<Candidate, Screening>();
  for (const it of expansion.candidates) {
    if (it.kind === 'configuration') screenings.set(it, it.screening);
    else if (needsRuling(it)) screenings.set(it, screen(it, environment));
  }
  const contenders = expansion.beans.filter((bean) => screenings.get(bean)?.outcome !== 'failed');
  const rule: Contest['rule'] = (screened, beans, keys) =>
    decide(screened, indexBeans(beans, keys), ancestors, environment);

  if (!withOverrides) return { ...NOTHING_RULED, rulings: rule(screenings, contenders) };
  return withOverrides(expansion, { screenings, contenders, rule, inherited: (type) => visibleIn(ancestors, type) });
}
