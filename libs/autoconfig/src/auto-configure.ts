import type { ConditionLike } from '#conditions';
import { importable, type Import, type Walk } from '#context';
import { BeanbootError, toBoolean } from '#environment';
import type { Auto, AutoConfiguration } from './auto.js';
import type { Offer } from './offers.js';
import { joinSelection } from './selection.js';

export interface AutoConfigureOptions {
  /** Left out, wherever they are imported from. One that names no candidate is `UNKNOWN_EXCLUSION`. */
  readonly exclude?: readonly (string | AutoConfiguration)[];
  /**
   * Conditions that veto any auto-configuration, and what it imports, before its own are asked. They get it as their
   * `subject`, and cannot ask about beans.
   */
  readonly filters?: readonly ConditionLike[];
}

/**
 * Imports auto-configurations, unless `beanboot.autoconfigure.enabled` is false. The options apply to all the
 * auto-configurations of the context, and so does `beanboot.autoconfigure.exclude`.
 */
export function autoConfigure(candidates: readonly AutoConfiguration[], options?: AutoConfigureOptions): Import {
  return autoConfigureFrom(() => candidates.map((auto) => ({ auto: auto as Auto })), options);
}

/** `find` is not called when auto-configuration is switched off. */
export function autoConfigureFrom(
  find: (walk: Walk) => readonly Offer[] | Promise<readonly Offer[]>,
  { exclude, filters }: AutoConfigureOptions = {},
): Import {
  return importable(async (walk, site) => {
    const enabled = isEnabled(walk);
    const candidates = enabled ? await find(walk) : [];
    joinSelection(walk, { site, candidates, exclude, filters, unchecked: !enabled });
  });
}

function isEnabled({ environment, startersOff }: Walk): boolean {
  const key = 'beanboot.autoconfigure.enabled';
  const text = environment.get(key)?.trim() || 'true';
  const enabled = toBoolean(text);
  const message = `No starter is on, because ${key} is false (${environment.origin(key)}).`;
  if (enabled === false) startersOff.push(() => [{ message }]);
  if (enabled !== undefined) return enabled;
  throw new BeanbootError(
    'INVALID_PROPERTY',
    `${key} is "${text}" (${environment.origin(key)}). Expected true or false.`,
  );
}
