import { bestByMarks, type Type } from '#conditions';
import { declaredTypes } from '../define/definition.js';
import type { Bean } from '../expand/expansion.js';

/**
 * Narrows the beans of a type down, to one if that can be done: by their marks, then to the nearest context, and then
 * to those that are declared under the type itself and not under a subclass. Nothing settles a tie of primaries.
 */
export function preferred(beans: readonly Bean[], type: Type): readonly Bean[] {
  return beans.length < 2 ? beans : narrow(bestByMarks(beans, type), type);
}

function narrow(beans: readonly Bean[], type: Type): readonly Bean[] {
  // They come nearest first.
  const nearest = beans.filter(({ generation }) => generation === beans[0]?.generation);
  const exact = nearest.filter(({ definition }) => !definition.primary && declaredTypes(definition).includes(type));
  return exact.length ? exact : nearest;
}
