import { components } from '#conditions';
import { BeanbootError } from '#environment';
import type { Visit } from './visit.js';

/** Throws if some of these configurations import each other, or one imports itself. */
export function refuseLoops(visits: readonly Visit[]): void {
  const all = new Set(visits);
  for (const component of components(visits, (visit) => importersAmong(all, visit))) {
    const loop = loopIn(component)?.map(({ name }) => name);
    if (!loop) continue;
    throw new BeanbootError(
      'IMPORT_CYCLE',
      `Configurations import each other in a loop.\n  ${loop.join(' -> ')}\n  Move what they share into a configuration of its own.`,
    );
  }
}

function importersAmong(visits: ReadonlySet<Visit>, { importers }: Visit): Visit[] {
  return [...importers.keys()].filter((importer) => visits.has(importer));
}

/** Goes from importer to importer until it comes to one again. */
function loopIn(component: readonly Visit[]): Visit[] | undefined {
  const members = new Set(component);
  const path = new Set<Visit>();
  for (let visit = component[0]; visit; visit = importersAmong(members, visit)[0]) {
    if (path.has(visit)) return [visit, ...[...path].slice([...path].indexOf(visit)).reverse()];
    path.add(visit);
  }
}
