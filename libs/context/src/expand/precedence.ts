import type { Visit } from './visit.js';
import type { Walk } from './walk.js';

/**
 * The configurations in order of precedence: each before what it imports, and deferred results last. One that is
 * imported twice takes its first place, except that a direct import of the context keeps its own. `counts` can deny
 * an importer the giving of places to what others import too.
 */
export function inPrecedence({ root, sections }: Walk, counts: (importer: Visit) => boolean = () => true): Visit[] {
  const direct = new Set(root.children);
  const ordered = new Set([root]);
  const takesPlace = (child: Visit, importer: Visit): boolean =>
    !direct.has(child) && (counts(importer) || ![...child.importers.keys()].some(counts));

  for (const top of [root.children, ...sections].flat()) {
    const stack = [top];
    for (let visit = stack.pop(); visit; visit = stack.pop()) {
      if (ordered.has(visit)) continue;
      ordered.add(visit);
      for (const child of visit.children.toReversed()) if (takesPlace(child, visit)) stack.push(child);
    }
  }
  return [...ordered];
}
