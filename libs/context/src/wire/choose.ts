import { nameKey, type Key, type Type } from '#conditions';
import type { Dependency } from '../define/dependency.js';
import { declaredTypes, type Bean } from '../plan/bean.js';
import type { Fault } from '../plan/fault.js';
import type { Plan } from '../plan/plan.js';

/** Who asks for a dependency, and where to say that it cannot be met. */
export interface Need {
  readonly plan: Plan;
  readonly faults: Fault[];
  readonly consumer?: Bean;
  readonly position?: number;
  /** Finding no bean is no fault. */
  readonly optional?: boolean;
}

/** A dependency that finds or makes its own bean. If it is a type too, a registered bean of that type comes first. */
export interface Locator {
  locate(need: Need): Bean | undefined;
}

/** The registered beans under a key, nearest context first. A name hides the same name further up. */
export function candidatesFor(plan: Plan, key: Key): Bean[] {
  const levels = [plan, ...plan.ancestors];
  return levels.flatMap((level, depth) =>
    (level.index.get(key) ?? []).filter(
      ({ definition: { name } }) => !name || !levels.slice(0, depth).some(({ index }) => index.has(nameKey(name))),
    ),
  );
}

/** The bean that meets a dependency. Where there is none, the reason is among the need's faults. */
export function locate(dependency: Dependency, need: Need): Bean | undefined {
  const { plan, faults, consumer, position } = need;
  if (Object(dependency) !== dependency || !('name' in dependency || 'locate' in dependency)) {
    return void faults.push({ code: 'INVALID_DEFINITION', flaw: 'dependency', consumer, position });
  }
  const self = consumer?.face ?? consumer;
  const known = plan.chosen.get(dependency);
  if (known && known !== self) return known;

  const type = dependency as Type & Partial<Locator>;
  const everyone = candidatesFor(plan, type);
  const others = everyone.filter((bean) => bean !== self);
  // A class may have a static method of that name.
  if (!others.length && typeof type === 'object' && type.locate) return type.locate(need);
  const beans = preferred(others, type);
  if (beans.length === 1) {
    if (others.length === everyone.length) plan.chosen.set(type, beans[0]!);
    return beans[0];
  }
  if (beans.length || !need.optional) {
    faults.push({ code: beans.length ? 'AMBIGUOUS_BEAN' : 'MISSING_BEAN', consumer, position, type, beans });
  }
}

/** Narrows rivals down: the primaries, else the non-fallbacks; then the nearest context; then the very class. */
export function preferred(beans: Bean[], type: Type): Bean[] {
  const narrow = (test: (bean: Bean) => unknown): boolean => {
    const kept = beans.filter(test);
    if (kept.length) beans = kept;
    return kept.length > 0;
  };
  const primary = narrow((bean) => bean.definition.primary);
  if (!primary) narrow((bean) => !bean.definition.fallback);
  narrow((bean) => bean.plan === beans[0]!.plan);
  if (!primary) narrow((bean) => declaredTypes(bean.definition).includes(type));
  return beans;
}
