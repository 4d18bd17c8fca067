import {
  decide,
  nameKey,
  visibleIn,
  type Candidate,
  type Index,
  type Key,
  type Ruling,
  type Screening,
  type Type,
} from '#conditions';
import type { LayeredEnvironment } from '#environment';
import { declaredTypes } from '../define/definition.js';
import type { Bean } from '../expand/expansion.js';
import { HeldBack } from '../expand/held-back.js';
import { indexBeans } from './index-beans.js';

/** What a set of overrides does to a context's beans. */
interface Replacing {
  readonly replacements: ReadonlyMap<Candidate, Bean>;
  /** Each override with the marks and types that it takes over from what it replaces. */
  readonly effective: ReadonlyMap<Candidate, Bean>;
  /** The keys of those. */
  readonly keys: ReadonlyMap<Bean, readonly Key[]>;
}

interface Ruled extends Replacing {
  readonly rulings: ReadonlyMap<Candidate, Ruling>;
}

/** A context's candidates once their plain conditions are answered. */
interface Contest {
  readonly environment: LayeredEnvironment;
  readonly ancestors: readonly Index<Bean>[];
  readonly candidates: readonly Candidate[];
  readonly screenings: ReadonlyMap<Candidate, Screening>;
  /** The beans that no plain condition has refused. */
  readonly contenders: readonly Bean[];
}

/** Decides again until exactly those overrides have replaced anything that are themselves registered. */
export function ruleWithOverrides(contest: Contest): Ruled {
  const { environment, ancestors } = contest;
  const rule = (screened: Contest['screenings'], beans: readonly Bean[], keys?: Replacing['keys']): Ruled['rulings'] =>
    decide(screened, indexBeans(beans, keys), ancestors, environment);
  const overrides = contest.contenders.filter(({ definition }) => definition.overrides);
  if (!overrides.length) {
    const rulings = rule(contest.screenings, contest.contenders);
    return { rulings, replacements: new Map(), effective: new Map(), keys: new Map() };
  }

  // What would be skipped anyway hands nothing on to an override.
  const isReal = (it: Candidate): boolean => !it.definition.overrides;
  const real = rule(new Map([...contest.screenings].filter(([it]) => isReal(it))), contest.contenders.filter(isReal));
  const idOf = (override: Bean): string => String(override.from);

  for (const heldBack = new HeldBack(); ;) {
    const replacing = replace(
      contest,
      overrides.filter((override) => !heldBack.ids.has(idOf(override))),
      real,
    );
    const { replacements, effective, keys } = replacing;
    const inEffect = <T extends Candidate>(it: T): T | Bean => effective.get(it) ?? it;

    const screened = new Map<Candidate, Screening>();
    for (const it of contest.candidates) {
      const screening = contest.screenings.get(it);
      if (replacements.has(it)) screened.set(it, { questions: [], faults: [], ...screening, outcome: 'failed' });
      else if (screening) screened.set(inEffect(it), screening);
    }
    const rulings = rule(screened, contest.contenders.filter((it) => !replacements.has(it)).map(inEffect), keys);

    const wrong = overrides.filter((it) => {
      const { isRegistered } = rulings.get(inEffect(it)) ?? {};
      const wronglyHeld = heldBack.ids.has(idOf(it)) && isRegistered === true;
      const wronglyActed = !heldBack.ids.has(idOf(it)) && isRegistered === false;
      return !replacements.has(it) && (wronglyHeld || wronglyActed);
    });
    if (!wrong.length) return { ...replacing, rulings };
    if (heldBack.correct(wrong.map(idOf))) continue;
    const names = wrong.map(({ name }) => name).join(' and ');
    const message = `The override of ${names} cannot be decided. Remove its condition on what it replaces.`;
    throw environment.safeError('INVALID_CONDITION', message);
  }
}

/**
 * An override replaces every other bean of its type, and yields only to a later one of that very type. It takes the
 * names of those beans. Asked for by a superclass, it ranks as they did, so that it changes no other answer.
 */
function replace({ contenders, ancestors }: Contest, overrides: readonly Bean[], real: Ruled['rulings']): Replacing {
  const byType = new Map(overrides.map((override) => [override.definition.overrides, override]));
  const replacedBy = new Map<Bean, Bean[]>(Array.from(byType.values(), (override) => [override, []]));
  const replacements = new Map<Candidate, Bean>();
  for (const bean of contenders) {
    const types = bean.definition.overrides ? [bean.definition.overrides] : bean.types;
    const override = types.map((type) => byType.get(type)).find(Boolean);
    if (!override || override === bean) continue;
    replacements.set(bean, override);
    if (real.get(bean)?.isRegistered !== false) replacedBy.get(override)?.push(bean);
  }

  const effective = new Map<Candidate, Bean>();
  const keys = new Map<Bean, readonly Key[]>();
  for (const [override, replaced] of replacedBy) {
    const above = visibleIn(ancestors, override.definition.overrides as Type);
    const originals = [...replaced, ...above].map(({ definition }) => definition).filter((it) => !it.overrides);
    const byTypeToo = originals.filter(({ qualified }) => !qualified);
    const primary = override.definition.primary || byTypeToo.some((it) => it.primary);
    const declared = [override.definition, ...byTypeToo].flatMap(declaredTypes);
    const fallback = byTypeToo.every((it) => it.fallback);
    const { order = byTypeToo[0]?.order } = override.definition;
    const winsFor = declaredTypes(override.definition);
    const merged = override.with({ primary, fallback, order, winsFor, otherTypes: declared });

    const names = replaced.flatMap(({ givenNames }) => givenNames.map(nameKey));
    const wasHidden = originals.length > 0 && !byTypeToo.length;
    const isOwn = (key: Key): boolean => typeof key === 'string' || winsFor.includes(key);
    effective.set(override, merged);
    keys.set(merged, [...new Set([...override.keys.filter((key) => !wasHidden || isOwn(key)), ...names])]);
  }
  return { replacements, effective, keys };
}
