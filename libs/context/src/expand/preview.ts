import { append, type Environment } from '#environment';
import type { Declarations } from '../define/declarations.js';
import { blueprintIn, declarationsOf, type Blueprint } from './blueprint.js';
import { Bean, type Imported, type Preview } from './expansion.js';
import { createVisit, type Visit } from './visit.js';

/** Looks into the configurations that were not expanded, and at the imports that were held back. */
export function previewOf(visits: readonly Visit[], generation: number, environment: Environment): Preview {
  const seen = new Set(visits.map(({ blueprint }) => blueprint && identityOf(blueprint)));
  const nested = new Map<Imported, Imported[]>();
  const beans: Bean[] = [];

  for (const top of visits) {
    const stack = [top];
    for (let visit = stack.pop(); visit; visit = stack.pop()) {
      if (visit !== top) append(nested, top, visit);
      const { definitions, imports } = visit.isExpanded
        ? { definitions: [], imports: visit.imports }
        : lookInto(visit, environment);
      for (const definition of definitions) beans.push(new Bean(definition, generation, -1, [visit]));

      for (const blueprint of imports.toReversed().flatMap((item) => blueprintIn(item) ?? [])) {
        if (seen.has(identityOf(blueprint))) continue;
        seen.add(identityOf(blueprint));
        stack.push({ ...createVisit('', blueprint.name, visit.origin, blueprint), declaredBy: [visit] });
      }
    }
  }
  return { nested, beans };
}

function lookInto({ blueprint }: Visit, environment: Environment): Declarations {
  try {
    if (blueprint) return declarationsOf(blueprint, environment);
  } catch {
    // It may well rely on the very thing that its conditions found missing.
  }
  return { definitions: [], imports: [] };
}

/** By its name, a bundle's stub for an auto-configuration counts for the real one. */
function identityOf(blueprint: Blueprint): unknown {
  return blueprint.isUnique ? blueprint.name : blueprint;
}
