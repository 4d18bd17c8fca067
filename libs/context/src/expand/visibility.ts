import { components } from '#conditions';
import type { Visit } from './visit.js';

/**
 * Gives each configuration a stretch of numbers that starts with its own beans and goes on with those of all that it
 * alone imports: its subtree in the dominator tree of the imports. A condition on it does not see that stretch.
 */
export function numberVisits(visits: readonly Visit[]): void {
  const tree = new Map<Visit, Branch>();
  for (const visit of importersFirst(visits)) {
    const above = importersOf(visit).flatMap((importer) => tree.get(importer) ?? []);
    const parent = above.length ? above.reduce(commonAncestor) : undefined;
    const own = visit.definitions.length;
    tree.set(visit, { parent, depth: parent ? parent.depth + 1 : 0, size: own, next: own });
  }

  for (const { parent, size } of [...tree.values()].reverse()) if (parent) parent.size += size;
  for (const [visit, branch] of tree) {
    visit.from = branch.parent?.next ?? 0;
    visit.to = visit.from + branch.size;
    branch.next += visit.from;
    if (branch.parent) branch.parent.next = visit.to;
  }
}

interface Branch {
  readonly parent: Branch | undefined;
  readonly depth: number;
  /** How many beans the subtree has, and the first number that no child has taken. */
  size: number;
  next: number;
}

/** In a loop, which is no fault while it may yet be skipped, each comes after the importer that first brought it. */
function importersFirst(visits: readonly Visit[]): Visit[] {
  return components(visits, importersOf).flatMap((component) => {
    const members = new Set(component);
    const firstImporterOf = (visit: Visit): Visit[] => importersOf(visit).filter((it, at) => !at && members.has(it));
    return component.length > 1 ? components(component, firstImporterOf).flat() : component;
  });
}

function importersOf({ importers }: Visit): Visit[] {
  return [...importers.keys()];
}

function commonAncestor(a: Branch, b: Branch): Branch {
  while (a !== b) {
    if (a.depth > b.depth) a = a.parent ?? b;
    else b = b.parent ?? a;
  }
  return a;
}
