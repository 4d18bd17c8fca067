import { nameKey } from '#conditions';
import type { Bean } from '../plan/bean.js';
import type { WiringFault } from '../plan/fault.js';
import type { Plan } from '../plan/plan.js';
import { locate } from './choose.js';

/** The fourth stage: links each registered bean to the beans that it needs, and finds every fault in that graph. */
export function wireBeans(plan: Plan): void {
  const { beans, faults } = plan;
  const path: Bean[] = [];
  for (let at = 0; at < beans.length; at++) {
    const root = beans[at]!;
    const { name } = root.definition;
    if (!root.registered) continue;
    const namesakes = name && plan.index.get(nameKey(name));
    if (namesakes && namesakes[1] === root) faults.push({ code: 'DUPLICATE_NAME', beans: namesakes });
    if (root.cursor >= 0) path.push(root);

    // Depth first, with a stack of its own. A bean is on the path exactly when its cursor is above 0.
    while (path.length) {
      const bean = path[path.length - 1]!;
      const links = (bean.links ??= linksOf(bean));
      if (bean.cursor < links.length) {
        const link = links[bean.cursor++]!;
        if (link.cursor === 0) path.push(link);
        else if (link.cursor > 0) reportCycle(link, path);
        continue;
      }
      bean.cursor = -1;
      path.pop();
      bean.requestLink = bean.definition.scope === 'request' ? bean : links.find(needsRequest);
      if (bean.requestLink && bean.definition.scope === 'singleton') {
        faults.push({ code: 'SCOPE_MISMATCH', beans: [bean, bean.requestLink] });
        bean.requestLink = undefined;
      }
    }
  }
}

const needsRequest = (bean: Bean): unknown => bean.requestLink;

/** A dense graph has a loop at nearly every link, and each report copies the path, so only the first few are kept. */
function reportCycle(start: Bean, path: Bean[]): void {
  const { faults } = start.plan;
  if (faults.length < 100) faults.push({ code: 'DEPENDENCY_CYCLE', beans: [...path, start] });
}

function linksOf(consumer: Bean): Bean[] {
  const { plan, definition } = consumer;
  const { kind, scope, dependsOn } = definition;
  const flaw: WiringFault['flaw'] =
    definition.flaw ??
    (definition.aliases?.some((type) => !type)
      ? 'type'
      : (kind !== 'value' && typeof definition.provider !== 'function') || !Array.isArray(definition.dependencies)
        ? 'provider'
        : scope !== 'singleton' && scope !== 'prototype' && scope !== 'request'
          ? 'scope'
          : undefined);
  const links: Bean[] = [];
  if (flaw) {
    plan.faults.push({ code: 'INVALID_DEFINITION', consumer, flaw });
    return links;
  }

  const dependencies = dependsOn ? [...definition.dependencies, ...dependsOn] : definition.dependencies;
  for (let position = 0; position < dependencies.length; position++) {
    const dependency = dependencies[position]!;
    const found = plan.index.get(dependency as never);
    // The usual case, without the lists and closures that `locate` makes.
    const sole = found?.length === 1 && found[0] !== (consumer.face ?? consumer) && !plan.ancestors.length;
    const link = sole ? found[0] : locate(dependency, { plan, faults: plan.faults, consumer, position });
    if (link) links.push(link);
  }
  return links;
}
