import { nameKey } from '#conditions';
import type { Dependency } from '../define/dependency.js';
import type { Bean } from '../plan/bean.js';
import type { Plan } from '../plan/plan.js';
import { locate } from './choose.js';

/** The fourth stage: links each registered bean to the beans that it needs, and finds every fault in that graph. */
export function wireBeans({ beans }: Plan): void {
  for (let at = 0; at < beans.length; at++) {
    const bean = beans[at]!;
    if (!bean.registered || bean.cursor < 0) continue;
    bean.links = linksOf(bean);
    // A bean that is declared after all that it needs, as most are, can be in no cycle.
    if (bean.links.every(isPlain) && bean.definition.scope !== 'request') bean.cursor = -1;
    else validate(bean);
  }
}

function isPlain(bean: Bean): boolean {
  return bean.cursor < 0 && !bean.requestLink;
}

/** Goes depth first, with a stack of its own. A bean is on the path exactly when its cursor is above 0. */
function validate(root: Bean): void {
  const { faults } = root.plan;
  const path = [root];
  for (let bean; (bean = path.at(-1));) {
    const links = (bean.links ??= linksOf(bean));
    if (bean.cursor < links.length) {
      const link = links[bean.cursor++]!;
      if (link.cursor === 0) path.push(link);
      // A dense graph has a loop at nearly every link, and each fault copies the path.
      else if (link.cursor > 0 && faults.length < 100)
        faults.push({ code: 'DEPENDENCY_CYCLE', beans: [...path, link] });
      continue;
    }
    bean.cursor = -1;
    path.pop();
    const { scope } = bean.definition;
    const requestLink = scope === 'request' ? bean : links.find((link) => link.requestLink);
    if (scope !== 'singleton') bean.requestLink = requestLink;
    else if (requestLink) faults.push({ code: 'SCOPE_MISMATCH', beans: [bean, requestLink] });
  }
}

function linksOf(consumer: Bean): Bean[] {
  const { plan, definition } = consumer;
  const { dependencies } = definition;
  const usual =
    typeof definition.provider === 'function' && definition.scope === 'singleton' && Array.isArray(dependencies);
  if (
    !usual ||
    definition.flaw ||
    definition.name ||
    definition.aliases ||
    definition.dependsOn ||
    plan.ancestors.length
  ) {
    return checkedLinksOf(consumer);
  }
  // Dependencies that each have one provider need none of the rules for choosing.
  const links = dependencies.slice() as unknown as Bean[];
  for (let at = 0; at < links.length; at++) {
    const found = plan.index.get(dependencies[at]);
    if (found?.length !== 1 || found[0] === (consumer.face ?? consumer)) return checkedLinksOf(consumer);
    links[at] = found[0]!;
  }
  return links;
}

function checkedLinksOf(consumer: Bean): Bean[] {
  const { plan, definition } = consumer;
  const { faults } = plan;
  const { name, kind, provider, scope, dependencies, dependsOn = [] } = definition;
  const namesakes = name && plan.index.get(nameKey(name));
  if (namesakes && namesakes[1] === consumer) faults.push({ code: 'DUPLICATE_NAME', beans: namesakes });

  const flaw =
    definition.flaw ||
    (definition.aliases?.some((type) => !type) && 'type') ||
    (((kind !== 'value' && typeof provider !== 'function') || !Array.isArray(dependencies)) && 'provider') ||
    (!['singleton', 'prototype', 'request'].includes(scope) && 'scope');
  if (flaw) faults.push({ code: 'INVALID_DEFINITION', consumer, flaw });
  const wanted: Dependency[] = flaw ? [] : [...dependencies, ...dependsOn];
  return wanted.flatMap((dependency, position) => locate(dependency, { plan, faults, consumer, position }) ?? []);
}
