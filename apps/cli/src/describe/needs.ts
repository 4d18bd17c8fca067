// Reads from one plan what it asks of a deployment.
import { declarationOf, plannerOf, usesOf, type Context } from '#context';
import {
  describeError,
  UNKNOWN,
  variableFor,
  type LayeredEnvironment,
  type Permission,
  type Setting,
} from '#environment';
import type { Need, NeedOf } from '#lambda';
import type { Found } from '#manifest';
import { Unknowns } from '../check/unknowns.js';
import type { Markers } from './markers.js';

export type Sighting = Omit<Found, 'onlyIf'>;

export const ADDRESS_KEY = /\.(table|queue|topic|bus|bucket)$/i;

/** Once the plan is made, settings are read as they are, and no longer as a source might yet change them. */
export class Surveyor extends Unknowns {
  afterwards?: (key: string) => Setting | undefined;

  override lookUp(key: string, found: Setting | undefined): Setting | undefined {
    if (this.afterwards) return found ?? this.afterwards(key);
    const setting = super.lookUp(key, found);
    // Without its addresses a parent context would fail, and its child never be planned.
    const isAwaited = !setting && ADDRESS_KEY.test(key) && this.planner?.currentStage === 'wiring';
    return isAwaited ? { key, value: UNKNOWN, origin: 'the deployment', literal: true } : setting;
  }
}

export class NeedReader {
  /** A type that has asked for a resource goes on doing so when it has been given the address. */
  readonly #wantedResources = new Map<object, Map<object | undefined, Need>>();
  /** A schema that is made anew for each plan says nothing of whether two declarations are the same. */
  readonly #firstSeenBy = new Map<object, Surveyor>();

  constructor(
    private readonly markers: Markers,
    /** Whether a variable that is unset here may be set in the deployment. */
    private readonly isOpenEnded: boolean,
  ) {}

  sightingsIn(contexts: readonly Context[], surveyor: Surveyor, warn: (text: string) => void): Sighting[] {
    surveyor.afterwards = () => undefined;
    const sightings = [
      ...contexts.flatMap((context) => this.#ofTypes(context, surveyor)),
      ...this.#ofSources(contexts, surveyor, warn),
    ];
    return sightings.map((sighting) => ({
      ...sighting,
      permissions: sighting.permissions.flatMap((it) => this.#restored(it, sighting, warn)),
    }));
  }

  #ofTypes(context: Context, surveyor: Surveyor): Sighting[] {
    return usesOf(context).flatMap(({ type, environment, ways }) => {
      const { needOf, inner = [] }: { readonly needOf?: NeedOf; readonly inner?: readonly unknown[] } = type;
      // Only a type that binds its own address demands that without being used.
      if (!needOf || !(ways.length || inner.some(declarationOf))) return [];
      const known = this.#wantedResources.get(type) ?? new Map<object | undefined, Need>();
      this.#wantedResources.set(type, known);
      return (ways.length ? ways : [{ through: undefined, chain: undefined }]).flatMap(({ through, chain }) => {
        const need = known.get(through) ?? needOf(environment, through);
        if (!need?.resource) return need ? { ...need, chain } : [];
        known.set(through, need);
        const resource = { ...need.resource, schema: this.#ifLasting(need.resource.schema, surveyor) };
        return { ...need, resource, chain, ...addressIn(environment, resource.setting) };
      });
    });
  }

  #ifLasting(schema: object | undefined, surveyor: Surveyor): object | undefined {
    if (schema && !this.#firstSeenBy.has(schema)) this.#firstSeenBy.set(schema, surveyor);
    return schema && this.#firstSeenBy.get(schema) !== surveyor ? schema : undefined;
  }

  #ofSources(contexts: readonly Context[], surveyor: Surveyor, warn: (text: string) => void): Sighting[] {
    const planners = contexts.map(plannerOf);
    return [...surveyor.skipped].flatMap((source) => {
      const { environment } = planners.find(({ options }) => options.sources?.includes(source)) ?? planners[0] ?? {};
      if (!source.permissions || !environment) return [];
      const ask = (): Sighting => ({
        permissions: source.permissions?.({ environment }) ?? [],
        chain: ['the settings', source.name],
      });
      try {
        const sighting = this.#withOpenEnds(ask, surveyor, environment);
        if (this.isOpenEnded && !sighting.permissions.length)
          warn(
            `Nothing is granted for ${source.name}, which is skipped here. If the deployment gives its id, give that with --set.`,
          );
        return sighting;
      } catch (error) {
        warn(`Nothing is granted for ${source.name}. ${describeError(error)}`);
        return [];
      }
    });
  }

  /** An id may name a variable that this machine does not have. */
  #withOpenEnds(ask: () => Sighting, surveyor: Surveyor, environment: LayeredEnvironment): Sighting {
    try {
      return ask();
    } catch (error) {
      if (!this.isOpenEnded) throw error;
      surveyor.afterwards = (key) => {
        const value = this.markers.for(`variables.${variableFor(environment, key)}`, /arn$/i.test(key));
        return key.startsWith('aws.') ? undefined : { key, value, origin: 'the deployment', literal: true };
      };
      return ask();
    } finally {
      surveyor.afterwards = () => undefined;
    }
  }

  #restored(
    { actions, resources: given }: Permission,
    { chain }: Sighting,
    warn: (text: string) => void,
  ): Permission[] {
    const resources = given.flatMap((arn) => this.markers.restore(arn) ?? []);
    if (resources.length === given.length) return [{ actions, resources }];
    warn(
      `Nothing is granted for ${chain?.at(-1)}, as its ARN depends on what only Lambda knows. Grant ${actions.join(', ')} yourself.`,
    );
    return [];
  }
}

function addressIn(environment: LayeredEnvironment, key: string): Pick<Sighting, 'variable' | 'fixedBy'> {
  const { originKind = '', origin } = environment.find(key) ?? {};
  return {
    variable: variableFor(environment, key),
    fixedBy: ['option', 'argument', 'json', 'build'].includes(originKind) ? origin : undefined,
  };
}
