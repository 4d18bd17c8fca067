import { createBean } from '../plan/bean.js';
import type { Plan } from '../plan/plan.js';
import { expandWithSources } from './attached-sources.js';
import type { Hook } from './expansion.js';
import { inPrecedence } from './precedence.js';
import { previewSkipped } from './preview.js';
import { numberNodes } from './visibility.js';

/** The second stage: turns the context's imports into the plan's configurations and beans, in order of precedence. */
export async function expandImports(plan: Plan): Promise<void> {
  const { definitions, imports } = plan.container;
  const expansion = await expandWithSources(plan.environment!, imports, plan.loading);
  plan.loaded = expansion.environment;
  plan.faults.push(...expansion.faults);
  plan.startersOff = () => expansion.startersOff.flatMap((list) => list());
  plan.additions.push((report) => {
    for (const note of expansion.notes.flatMap((notes) => notes())) (report.notes ??= []).push(note);
  });
  expansion.root.definitions = [...definitions];
  const nodes = inPrecedence(expansion);
  plan.configurations = nodes.slice(1);

  const hooks = [...expansion.hooks.values()].sort((a, b) => a.order - b.order);
  const active = (stage: Hook['stage']): Hook[] =>
    hooks.filter((hook) => hook.stage === stage && hook.importers.some((node) => node.registered !== false));
  for (const hook of active('definitions')) await hook.run(plan, hook.importers, nodes);

  numberNodes(nodes);
  for (const node of nodes) {
    const needs = node === expansion.root ? undefined : [node];
    if (node.registered === undefined) plan.candidates.push(node);
    if (node.registered === false) continue;
    node.definitions.forEach((definition, at) => {
      const bean = createBean(plan, definition, node.from + at, needs);
      plan.beans.push(bean);
      plan.candidates.push(bean);
    });
  }
  let preview: ReturnType<typeof previewSkipped> | undefined;
  plan.preview = () => (preview ??= previewSkipped(plan, nodes));
  plan.afterDecisions = () => {
    for (const hook of [...active('advice'), ...active('instances')]) hook.run(plan, hook.importers, nodes);
  };
}
