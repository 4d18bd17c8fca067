import type { Screening } from '#conditions';
import { EMPTY, type Definition } from '../define/definition.js';
import type { Import } from '../define/import.js';
import { subjectOf, type Blueprint } from './blueprint.js';
import type { Imported } from './expansion.js';

/** A configuration while it is being expanded. The application itself is the root, and has no blueprint. */
export interface Visit extends Imported {
  readonly blueprint: Blueprint | undefined;
  /** It stays the same from one round to the next, though a function may make the configuration anew. */
  readonly id: string;
  /** Each importer, with the origin that it gives. */
  readonly importers: Map<Visit, string>;
  /** The imports that rank right after it, in order. Deferred ones rank elsewhere. */
  readonly children: Visit[];
  definitions: readonly Definition[];
  imports: readonly Import[];
  isExpanded: boolean;
  /** Whether it is sure to be applied, with no condition about beans on it or above it. */
  isCertain: boolean;
  /** Whether it brings something that acts before the decisions do, such as a source or an exclusion. */
  hasEffects: boolean;

  /** That of its first importer. */
  readonly origin: string;
  declaredBy: readonly Visit[] | undefined;
  screening: Screening;
  isExcluded: boolean;
  from: number;
  to: number;
}

export const PASSED: Screening = { outcome: 'passed', questions: EMPTY, faults: EMPTY };
export const NOT_REACHED: Screening = { outcome: 'failed', questions: EMPTY, faults: EMPTY };

export function createVisit(id: string, name: string, origin: string, blueprint?: Blueprint): Visit {
  return {
    ...subjectOf({ name, conditions: blueprint?.conditions ?? EMPTY }),
    kind: 'configuration',
    blueprint,
    id,
    importers: new Map(),
    children: [],
    definitions: EMPTY,
    imports: EMPTY,
    isExpanded: false,
    isCertain: false,
    hasEffects: false,
    origin,
    declaredBy: undefined,
    screening: NOT_REACHED,
    isExcluded: false,
    from: 0,
    to: 0,
  };
}

/** Gives configurations their ids: by identity where that lasts, and else by importer, name and place. */
export class VisitIds {
  private readonly byBlueprint = new WeakMap<Blueprint, string>();
  private readonly byPlace = new Map<string, string>();

  /** `namesakes` counts those that this round has met so far. */
  of(blueprint: Blueprint, importer: Visit, namesakes: Map<string, number>): string {
    if (blueprint.isUnique) return `"${blueprint.name}"${blueprint.packageName === 'beanboot' ? ' of beanboot' : ''}`;
    const name = `${importer.id} ${blueprint.name}`;
    const count = (namesakes.get(name) ?? 0) + 1;
    namesakes.set(name, count);

    const place = `${count} ${name}`;
    const id = this.byBlueprint.get(blueprint) ?? this.byPlace.get(place) ?? String(this.byPlace.size);
    this.byBlueprint.set(blueprint, id);
    this.byPlace.set(place, id);
    return id;
  }
}
