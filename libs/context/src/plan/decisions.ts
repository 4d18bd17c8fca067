import { decide, screen, type Type } from '#conditions';
import { indexOf, type Bean } from './bean.js';
import type { Plan } from './plan.js';

/** The third stage: registers or skips every bean and configuration, and indexes the registered beans. */
export function decideBeans(plan: Plan): void {
  const { beans } = plan;
  let certain = !plan.configurations;
  for (let at = 0; at < beans.length; at++) {
    const bean = beans[at]!;
    if (bean.needs || bean.definition.conditions.length || bean.definition.overrides) certain = false;
    else bean.registered = true;
  }
  if (!certain) decideTheRest(plan);
  plan.index = indexOf(beans);
  plan.afterDecisions?.();
}

function decideTheRest(plan: Plan): void {
  const { beans, faults } = plan;
  const court = { environment: plan.environment!, faults };
  const overrides = new Map<Type | undefined, Bean>();
  for (const bean of beans) {
    if (!bean.registered) screen(bean, court);
    if (bean.definition.overrides && bean.registered !== false) overrides.set(bean.definition.type, bean);
  }
  if (overrides.size) for (const bean of beans) replace(bean, overrides);
  const undecided = plan.candidates.filter(({ registered }) => registered === undefined);
  if (undecided.length) decide(undecided, [indexOf(beans), ...plan.ancestors.map(({ index }) => index)], court);
}

/** An override yields only to a later one of its own type. */
function replace(bean: Bean, overrides: Map<Type | undefined, Bean>): void {
  const { definition, types } = bean;
  const override = (definition.overrides ? [definition.type] : types).map((type) => overrides.get(type)).find(Boolean);
  if (!override || override === bean || bean.registered === false) return;
  bean.registered = false;
  bean.replacedBy = override;
  if (definition.name) (override.takenNames ??= []).push(definition.name);
}
