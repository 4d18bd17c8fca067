import type { Blueprint, Defined } from '../define/configuration.js';
import { createBean, type Bean } from '../plan/bean.js';
import type { Plan } from '../plan/plan.js';
import { createNode, declarationsOf, type ConfigurationNode } from './node.js';

/** Every configuration and bean that the report lists. */
export interface Preview {
  readonly configurations: ConfigurationNode[];
  readonly beans: Bean[];
}

/** Adds to the plan's own lists what the skipped configurations would have provided. No selector is run for it. */
export function previewSkipped(plan: Plan, nodes: readonly ConfigurationNode[]): Preview {
  const seen = new Set(nodes.map((node) => identityOf(node.blueprint)));
  const configurations: ConfigurationNode[] = [];
  const beans = [...plan.beans];
  const stack = nodes.slice(1).reverse();
  for (let node; (node = stack.pop());) {
    configurations.push(node);
    if (node.expanded && !node.excluded) continue;
    try {
      const { definitions, imports } = declarationsOf(node.blueprint!, plan.environment!);
      for (const definition of definitions)
        beans.push({ ...createBean(plan, definition, 0, [node]), registered: false });
      for (const { blueprint } of (imports as Defined[]).toReversed()) {
        if (seen.has(identityOf(blueprint))) continue;
        seen.add(identityOf(blueprint));
        stack.push({ ...createNode(blueprint.name, node.origin, blueprint), needs: [node], registered: false });
      }
    } catch {
      // It may well rely on the very thing that its conditions found missing.
    }
  }
  return { configurations, beans };
}

/** An auto-configuration is known by its name, so a bundle's stand-in counts for the real one. */
function identityOf(blueprint: Blueprint | undefined): unknown {
  return blueprint && 'after' in blueprint ? blueprint.name : blueprint;
}
