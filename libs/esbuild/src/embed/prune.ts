import { isAuto, type Offer } from '#autoconfig';
import { fixedLayer, type Fixed, type Outline, type Pruned } from '#boot';
import { ruleOf } from '#conditions';
import { createBean, createNode, declarationsOf, type Blueprint, type Defined, type Plan } from '#context';
import { LayeredEnvironment, listIn, objectLayer, type Layer, type Setting } from '#environment';
import type { Session } from '../session.js';
import { environmentOf } from './fixed.js';

/** Knows the fixed settings, and throws for any other, since that may be anything at run time. */
class FixedOnly extends LayeredEnvironment {
  override find(key: string, layers?: readonly Layer[]): Setting {
    const setting = super.find(key, layers);
    if (setting) return setting;
    throw new Error(`${key} is not fixed`);
  }
}

/** Gives a function that outlines an auto-configuration if it cannot apply in this bundle. */
export function pruner({ root, isPresent }: Session, fixed: Fixed | undefined): (offer: Offer) => Pruned | undefined {
  const layers = fixed ? [fixedLayer(fixed)] : [];
  // Working out the profiles begins by reading this key, so they are known only when it is.
  if (fixed?.profiles) layers.push(objectLayer({ 'beanboot.profiles.validate': false }, 'fixed at build time'));
  const environment = new FixedOnly(layers, 0, { env: {}, root, hasModule: isPresent });
  const excluded = listIn(environment, 'beanboot.autoconfigure.exclude') ?? [];

  return ({ auto: { blueprint }, origin }) => {
    const outcomes = excluded.includes(blueprint.name)
      ? [{ condition: 'exclusion', match: false, message: 'it was excluded at build time' }]
      : foresee(blueprint, environment);
    if (outcomes.at(-1)?.match !== false) return;
    const namesOf = (others: typeof blueprint.after): string[] =>
      others.map((it) => (typeof it === 'string' ? it : it.name));
    const { order, replaces, after, before } = blueprint;
    return {
      ...outlineOf(blueprint, new Set()),
      origin: origin!,
      outcomes,
      order,
      replaces,
      after: namesOf(after),
      before: namesOf(before),
    };
  };
}

/** The outcomes that are certain already, up to the first that fails. */
function foresee(blueprint: Blueprint, environment: LayeredEnvironment): Pruned['outcomes'] {
  const outcomes: Pruned['outcomes'][number][] = [];
  for (const rule of blueprint.conditions.map(ruleOf).filter(({ foreseeable }) => foreseeable)) {
    const faults: unknown[] = [];
    const verdict = rule.pose({ environment, faults, candidate: createNode(blueprint.name, '') }).answer();
    if (faults.length) continue;
    outcomes.push({ ...verdict, condition: rule.label });
    if (!verdict.match) break;
  }
  return outcomes;
}

function outlineOf(blueprint: Blueprint, seen: Set<Blueprint | undefined>): Outline {
  const { name } = blueprint;
  seen.add(blueprint).add(undefined);
  try {
    const { definitions, imports } = declarationsOf(blueprint, environmentOf([]));
    const beans = definitions.map((definition) => createBean({} as Plan, definition, 0));
    return {
      name,
      beans: beans.map((bean) => ({ name: bean.name, types: bean.types.map((type) => type.name) })),
      imports: (imports as Defined[]).flatMap((it) =>
        seen.has(it.blueprint) ? [] : { ...outlineOf(it.blueprint, seen), auto: isAuto(it) },
      ),
    };
  } catch {
    // As in the report from source, a `define` that relies on what is missing lists nothing.
    return { name, beans: [], imports: [] };
  }
}
