import { BeanbootError } from '#environment';
import type { Auto } from './auto.js';

/**
 * Sorts by order number and then by name, and pulls ahead of each whatever must come before it. Non-candidates that
 * `before` and `after` lead to take part and are then dropped, so that order carries through them.
 */
export function sortAutoConfigurations(
  candidates: readonly Auto[],
  nonCandidates: readonly Auto[],
  renamed: ReadonlyMap<string, string>,
): Auto[] {
  const known = new Map([...nonCandidates, ...candidates].map((auto) => [auto.name, auto]));
  for (const { blueprint } of known.values()) {
    for (const other of [...blueprint.before, ...blueprint.after]) {
      if (typeof other === 'object' && !known.has(other.name)) known.set(other.name, other);
    }
  }
  const resolve = (references: readonly (string | Auto)[]): Auto[] =>
    references
      .map((reference) => (typeof reference === 'string' ? reference : reference?.name))
      .flatMap((name) => [known.get(name) ?? [], known.get(renamed.get(name) ?? '') ?? []].flat());

  const base = candidates.toSorted((a, b) => a.blueprint.order - b.blueprint.order || (a.name < b.name ? -1 : 1));
  const entries = new Map<Auto, Entry>();
  const entryOf = (auto: Auto): Entry => {
    const entry = entries.get(auto) ?? { auto, rank: entries.size, predecessors: [] };
    entries.set(auto, entry);
    return entry;
  };
  base.forEach(entryOf);
  for (const [{ blueprint }, entry] of entries) {
    for (const other of resolve(blueprint.before)) entryOf(other).predecessors.push(entry);
    for (const other of resolve(blueprint.after)) entry.predecessors.push(entryOf(other));
  }
  return predecessorsFirst([...entries.values()]).flatMap(({ auto, rank }) => (rank < base.length ? auto : []));
}

interface Entry {
  readonly auto: Auto;
  readonly rank: number;
  readonly predecessors: Entry[];
}

function predecessorsFirst(entries: readonly Entry[]): Entry[] {
  // From last to first, since they are taken off the end.
  for (const { predecessors } of entries) predecessors.sort((a, b) => b.rank - a.rank);
  const emitted = new Set<Entry>();
  const started = new Set<Entry>();
  for (const first of entries) {
    const path = [first];
    for (let entry = path.at(-1); entry; entry = path.at(-1)) {
      started.add(entry);
      const next = entry.predecessors.pop();
      if (!next) {
        emitted.add(entry);
        path.pop();
      } else if (!started.has(next)) path.push(next);
      else if (!emitted.has(next)) throw orderCycle([...path.slice(path.indexOf(next)), next]);
    }
  }
  return [...emitted];
}

function orderCycle(loop: readonly Entry[]): BeanbootError {
  const names = loop.map(({ auto }) => auto.name).join(' after ');
  return new BeanbootError(
    'ORDER_CYCLE',
    `Auto-configurations are ordered in a loop.\n  ${names}\n  Remove one before() or after().`,
  );
}
