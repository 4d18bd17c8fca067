import { autoConfiguration, sharedAutoConfiguration, type Auto, type Offer } from '#autoconfig';
import { absenceOf, onModule, plainCondition, ruleOf, type Type, type Verdict } from '#conditions';
import type { Dependency } from '#context';

/** An exclusion is none of the auto-configuration's conditions, and so has no identity. */
export type Outcome = Verdict & { readonly condition: string; readonly identity?: string };

/** What sorting and the report need of an auto-configuration that has left the bundle. What is empty is left off. */
export interface Pruned {
  readonly name: string;
  /** It is one of beanboot's own. */
  readonly isBuiltIn?: boolean;
  /** The chain of packages that brought it, unless that is beanboot alone. */
  readonly origin?: string;
  /** The verdicts of its conditions, up to the one that fails. A list of packages stands for their absence. */
  readonly outcomes: readonly (Outcome | string[])[];
  readonly after?: readonly string[];
  readonly before?: readonly string[];
  readonly order?: number;
  readonly replaces?: readonly string[];
  /** Each as its name, which may be empty, and then the names of its types. */
  readonly beans: readonly (readonly string[])[];
  /** The keys that its beans would have read, which are therefore no unknown ones: `{ 'http.': 'host port' }`. */
  readonly keys: Readonly<Record<string, string>>;
}

/** An auto-configuration that takes the same place in the order and in the report as the one that was left out. */
export function stub({ after = [], before = [], order = 0, replaces = [], ...pruned }: Pruned): Offer {
  const prunedKeys = Object.entries(pruned.keys).flatMap(([start, ends]) => ends.split(' ').map((end) => start + end));
  const outcomes = pruned.outcomes.map((it) => (Array.isArray(it) ? absenceOf(it) : it));
  const auto = (pruned.isBuiltIn ? sharedAutoConfiguration('beanboot', pruned.name) : autoConfiguration(pruned.name))
    .after(...after)
    .before(...before)
    .order(order)
    .replaces(...replaces)
    .when(
      ...outcomes.map(({ condition: label, match, message, remedy }) =>
        plainCondition({ kind: 'settled', keys: [], label, identity: label }, () => ({ match, message, remedy })),
      ),
    )
    .define((c) => {
      for (const [name, ...types] of pruned.beans) {
        const bean = c.bean().as(...types.map((label) => ({ name: label, isStub: true }) as unknown as Type));
        bean.factory([{ prunedKeys } as unknown as Dependency], () => {});
        if (name) bean.named(name);
      }
    });
  const stubFor = pruned.outcomes.flatMap((it) => (Array.isArray(it) ? ruleOf(onModule(...it)) : it).identity ?? []);
  return { auto: auto as Auto, origin: pruned.origin ?? 'beanboot', stubFor };
}
