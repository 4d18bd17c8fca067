import type { Need } from '#lambda';
import type { Trigger } from './format.js';

export interface Wired {
  readonly name: string;
  readonly triggers: readonly Trigger[];
  readonly needs: readonly Need[];
}

/** Warns of the functions that can set themselves off, at once or through others. */
export function loopsAmong(functions: readonly Wired[]): string[] {
  const told = new Set<Wired>();
  return functions.flatMap((start) => {
    const loop = told.has(start) ? undefined : wayBack(start, functions);
    if (!loop) return [];
    for (const [member] of loop) told.add(member);
    const steps = loop.map(([{ name }, resource]) => `${name} -> ${resource} -> `).join('');
    return `${start.name} can feed its own trigger, and so run for ever: ${steps}${start.name}. If it only reads there, inject the .read view. Otherwise make sure that the loop ends.`;
  });
}

/** Each function with the resource that it writes to. */
type Way = (readonly [Wired, string])[];

function wayBack(start: Wired, functions: readonly Wired[]): Way | undefined {
  const ways = new Map<Wired, Way>([[start, []]]);
  for (const [from, way] of ways) {
    for (const to of functions) {
      const resource = from.needs.find((need) => to.triggers.some((trigger) => setsOff(need, trigger)))?.resource;
      if (!resource) continue;
      const longer: Way = [...way, [from, `${resource.shape.kind} ${resource.name}`]];
      if (to === start) return longer;
      if (!ways.has(to)) ways.set(to, longer);
    }
  }
}

function setsOff({ resource, feeds }: Need, trigger: Trigger): boolean {
  if (!feeds || !('from' in trigger) || trigger.from !== resource?.name) return false;
  return feeds === true || (trigger.kind === 'bus' && trigger.source === feeds.source && trigger.type === feeds.type);
}
