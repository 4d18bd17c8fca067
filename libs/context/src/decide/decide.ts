import { decide, screen, type Candidate, type Index, type Ruling, type Screening } from '#conditions';
import { BeanbootError } from '#environment';
import { EMPTY } from '../define/definition.js';
import type { Bean, Expansion, Imported } from '../expand/expansion.js';
import { HeldBack } from '../expand/held-back.js';
import type { Decisions } from './decisions.js';
import { indexBeans } from './index-beans.js';
import { replace, type Replacing } from './overrides.js';

/** The third stage. `ancestors` has the registered beans of each ancestor, nearest first. */
export function decideAll(expansion: Expansion, ancestors: readonly Index<Bean>[]): Decisions {
  if (expansion.imports || expansion.beans.some(needsRuling)) return decideByConditions(expansion, ancestors);

  const { beans } = expansion;
  const none = new Map<never, never>();
  return {
    configurations: EMPTY,
    beans,
    registered: beans,
    indexes: [indexBeans(beans), ...ancestors],
    rulings: none,
    replacements: none,
    wrappers: EMPTY,
    faults: EMPTY,
  };
}

function needsRuling({ needs, definition }: Bean): boolean {
  return !!needs || definition.conditions.length > 0 || !!definition.overrides;
}

function decideByConditions(expansion: Expansion, ancestors: readonly Index<Bean>[]): Decisions {
  const { rulings, replacements, standIns, keys } = ruleOn(expansion, ancestors);
  const isRegistered = (candidate: Candidate): boolean => rulings.get(candidate)?.isRegistered ?? true;
  const applied = expansion.imports?.applied(isRegistered);

  const beans = (applied ?? expansion).beans.map((bean) => standIns.get(bean) ?? bean);
  const registered = beans.filter(isRegistered);
  // What a skipped configuration holds has no faults either.
  const wasReached = ({ needs }: Candidate): boolean => needs?.some(isRegistered) ?? true;
  const conditionFaults = [...rulings].flatMap(([candidate, { faults }]) => (wasReached(candidate) ? faults : EMPTY));
  return {
    configurations: applied?.configurations ?? EMPTY,
    beans,
    registered,
    indexes: [indexBeans(registered, keys), ...ancestors],
    rulings,
    replacements,
    wrappers: applied?.wrappers ?? EMPTY,
    advise: applied?.advise,
    faults: [...(applied?.faults ?? EMPTY), ...conditionFaults],
  };
}

/** Decides again until exactly those overrides have replaced anything that are themselves registered. */
function ruleOn(
  expansion: Expansion,
  ancestors: readonly Index<Bean>[],
): Replacing & { readonly rulings: Map<Candidate, Ruling> } {
  const environment = expansion.environment();
  const screenings = new Map<Candidate, Screening>();
  for (const it of expansion.candidates) {
    if (it.kind === 'configuration') screenings.set(it, it.screening);
    else if (needsRuling(it)) screenings.set(it, screen(it, environment));
  }
  const contenders = expansion.beans.filter((bean) => screenings.get(bean)?.outcome !== 'failed');
  const overrides = contenders.filter(({ definition }) => definition.overrides);
  const idOf = (override: Bean): string => String(override.from);

  for (const heldBack = new HeldBack(); ;) {
    const replacing = replace(
      contenders,
      overrides.filter((override) => !heldBack.has(idOf(override))),
      ancestors,
    );
    const { replacements, standIns, keys } = replacing;
    const inEffect = <T extends Bean | Imported>(it: T): T | Bean => standIns.get(it) ?? it;

    const screened = new Map<Candidate, Screening>();
    for (const it of expansion.candidates) {
      const screening = screenings.get(it);
      if (replacements.has(it)) screened.set(it, { questions: EMPTY, faults: EMPTY, ...screening, outcome: 'failed' });
      else if (screening) screened.set(inEffect(it), screening);
    }
    const own = indexBeans(contenders.filter((bean) => !replacements.has(bean)).map(inEffect), keys);
    const rulings = decide(screened, own, ancestors, environment);

    const wrong = overrides.filter(
      (it) => !replacements.has(it) && rulings.get(inEffect(it))?.isRegistered === heldBack.has(idOf(it)),
    );
    if (!wrong.length) return { ...replacing, rulings };
    if (!heldBack.correct(wrong.map(idOf))) throw undecidable(wrong);
  }
}

function undecidable(overrides: readonly Bean[]): BeanbootError {
  const names = overrides.map(({ name }) => name).join(' and ');
  return new BeanbootError(
    'INVALID_CONDITION',
    `The override of ${names} cannot be decided. Remove its condition on what it replaces.`,
  );
}
