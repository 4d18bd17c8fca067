import { isDeepStrictEqual } from 'node:util';
import type { Auto, Offer } from '#autoconfig';
import { fixedLayer, type Fixed, type Pruned } from '#boot';
import { absenceOf, ruleOf } from '#conditions';
import { outlineOf, subjectOf, type Blueprint } from '#context';
import {
  Binding,
  LayeredEnvironment,
  listIn,
  objectLayer,
  type BeanbootError,
  type Layer,
  type Setting,
} from '#environment';
import type { Session } from '../session.js';
import { excludedByFiles } from './exclusions.js';
import { environmentOf } from './fixed.js';

/** Knows the fixed settings, and throws for any other, since that may be anything at run time. */
class FixedOnly extends LayeredEnvironment {
  override find(key: string, layers?: readonly Layer[]): Setting {
    const setting = super.find(key, layers);
    if (setting) return setting;
    throw new Error(`${key} is not fixed`);
  }
}

/**
 * Gives a function that outlines an auto-configuration if it cannot apply in this bundle. It does so only where the
 * outline gives the very same order and report, so one that leans on other values or on settings stays.
 */
export function pruner(
  { root, isPresent, exclusions }: Session,
  fixed: Fixed | undefined,
  files: readonly Layer[],
): (offer: Offer) => Pruned | undefined {
  const layers = fixed ? [fixedLayer(fixed)] : [];
  // Working out the profiles begins by reading this key, so they are known only when it is.
  if (fixed?.profiles)
    layers.push(objectLayer({ 'beanboot.profiles.validate': false }, 'fixed at build time', 'build'));
  const environment = new FixedOnly(layers, 0, { env: {}, root, hasModule: isPresent });
  const excluded = [
    ...(listIn(environment, 'beanboot.autoconfigure.exclude') ?? excludedByFiles(files)),
    ...exclusions.known,
  ];

  return ({ auto: { blueprint }, origin = 'application' }) => {
    const outcomes = excluded.includes(blueprint.name)
      ? [
          {
            condition: 'exclusion',
            match: false,
            message: 'it was excluded at build time',
            remedy: 'Build without excluding it',
          },
        ]
      : certainRefusal(blueprint, environment);
    const place = outcomes && placeInOrder(blueprint);
    const contents = place && contentsOf(blueprint, files);
    const from = {
      ...(blueprint.packageName === 'beanboot' && { isBuiltIn: true }),
      ...(origin !== 'beanboot' && { origin }),
    };
    return contents && { name: blueprint.name, ...from, outcomes, ...place, ...contents };
  };
}

/** The outcomes up to the first that fails, if all of those are certain already. */
function certainRefusal(blueprint: Blueprint, environment: LayeredEnvironment): Pruned['outcomes'] | undefined {
  const outcomes: Pruned['outcomes'][number][] = [];
  for (const rule of blueprint.conditions.map(ruleOf).filter(({ aboutBeans }) => !aboutBeans)) {
    if (!rule.foreseeable) return;
    const faults: BeanbootError[] = [];
    const { remedy, ...verdict } = rule.ask({ environment, faults, subject: subjectOf(blueprint) }).answer();
    if (faults.length) return;
    const outcome = { ...verdict, condition: rule.label, ...(!verdict.match && { remedy }) };
    // Most starters are left out for want of their library, which a bundle can say in fewer words.
    const isAbsence = rule.kind === 'module' && isDeepStrictEqual(absenceOf(rule.keys), outcome);
    outcomes.push(isAbsence ? [...rule.keys] : { ...outcome, identity: String(rule.identity) });
    if (!verdict.match) return outcomes;
  }
}

/** Order carries on through an auto-configuration that is given as a value, which a name cannot stand for. */
function placeInOrder({ after, before, order, replaces }: Auto['blueprint']): Partial<Pruned> | undefined {
  if ([...after, ...before].some((other) => typeof other !== 'string')) return;
  const lists = Object.entries({ after, before, replaces }).filter(([, list]) => list.length);
  return { ...Object.fromEntries(lists), ...(order && { order }) };
}

function contentsOf(blueprint: Blueprint, files: readonly Layer[]): Pick<Pruned, 'beans' | 'keys'> | undefined {
  let readsSettings = false;
  const watched = new Proxy(environmentOf([]), {
    get(...access) {
      readsSettings = true;
      return Reflect.get(...access);
    },
  });
  try {
    const { beans, settings, importsConfigurations } = outlineOf(blueprint, watched);
    if (readsSettings || importsConfigurations) return;
    const keys = settings.flatMap(
      ({ prefix, shape }) => new Binding(environmentOf(files), prefix, shape, { isDormant: true }).keys,
    );
    return {
      beans: beans.map(({ name = '', types }) => [name, ...types]),
      keys: byFirstPart(keys.map(({ key }) => key)),
    };
  } catch {
    return undefined;
  }
}

/** Keys come in families, so a bundle names what they share once. */
function byFirstPart(keys: readonly string[]): Pruned['keys'] {
  const families = new Map<string, string[]>();
  for (const key of keys) {
    const start = key.slice(0, key.indexOf('.') + 1);
    families.set(start, [...(families.get(start) ?? []), key.slice(start.length)]);
  }
  return Object.fromEntries(Array.from(families, ([start, ends]) => [start, ends.join(' ')]));
}
