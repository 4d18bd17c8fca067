import { decide, screen, type Candidate, type Type } from '#conditions';
import { indexOf, type Bean } from './bean.js';
import type { Plan } from './plan.js';

/** The third stage: registers or skips every bean and configuration, and indexes the registered beans. */
export function decideBeans(plan: Plan): void {
  const { beans, faults } = plan;
  const court = { environment: plan.environment!, faults };
  const overrides = new Map<Type | undefined, Bean>();
  for (let at = 0; at < beans.length; at++) {
    const bean = beans[at]!;
    if (!bean.needs && !bean.definition.conditions.length) bean.registered = true;
    else screen(bean, court);
    if (bean.definition.overrides && bean.registered !== false) overrides.set(bean.definition.type, bean);
  }
  if (overrides.size) for (const bean of beans) replace(bean, overrides);

  const undecided = plan.candidates.filter(isUndecided);
  if (undecided.length) decide(undecided, [indexOf(beans), ...plan.ancestors.map(({ index }) => index)], court);
  plan.index = indexOf(beans);
  plan.decided = true;
  plan.afterDecisions?.();
}

const isUndecided = (candidate: Candidate): boolean => candidate.registered === undefined;

/** An override yields only to a later one of its own type. */
function replace(bean: Bean, overrides: Map<Type | undefined, Bean>): void {
  const { definition, types } = bean;
  const override = (definition.overrides ? [definition.type] : types).map((type) => overrides.get(type)).find(Boolean);
  if (!override || override === bean || bean.registered === false) return;
  bean.registered = false;
  bean.replacedBy = override;
  if (definition.name) (override.takenNames ??= []).push(definition.name);
}
