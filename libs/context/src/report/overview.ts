import { nameKey, type Type } from '#conditions';
import type { BoundKey, LayeredEnvironment } from '#environment';
import type { BeanScope } from '../define/definition.js';
import type { Bean } from '../expand/expansion.js';
import type { Node } from '../wire/node.js';
import { boundKeysOf, declaredSettingsOf, dormantKeysOf, type DeclaredSettings } from '../wire/settings-keys.js';
import { Verdicts } from './outcomes.js';
import { declaredIn, type Plan } from './plan.js';

/** What the command and the test kit want to know of a plan, beyond its report. */
export interface Overview {
  readonly environment: LayeredEnvironment;
  /** One for each bean of the report, in that order. */
  beans(): BeanOverview[];
  /** The keys that are bound, and those that only skipped beans would read. */
  keys(): { readonly bound: BoundKey[]; readonly dormant: BoundKey[] };
  /** The prefixes and shapes that those keys come from. */
  shapes(): DeclaredSettings[];
  /** Those of the report's notes that are about settings. */
  settingsNotes(): string[];
  /** How many registered beans answer to a type. */
  count(type: Type): number;
  hasNamed(name: string): boolean;
  /** The types that need no definition, as far as something has asked for them. */
  implicitTypes(): object[];
}

export interface BeanOverview {
  readonly description: string | undefined;
  readonly scope: BeanScope;
  readonly isLazy: boolean;
  /** The beans that it is built from. One of an ancestor's has no position. */
  readonly dependencies: readonly {
    readonly bean: { readonly name: string };
    readonly position?: number;
    readonly isLazy: boolean;
  }[];
}

/** There is none if planning stopped before the wiring. */
export function overviewOf(plan: Plan): Overview | undefined {
  const { results } = plan;
  if (!results) return;
  const { expansion, decisions, graph } = results;

  function beans(declared: readonly Bean[]): BeanOverview[] {
    const verdicts = new Verdicts(plan);
    const positions = new Map(declared.map((bean, at) => [bean, at]));
    return declared.map((bean) => {
      const { description, scope, lazy = false } = bean.definition;
      const needed = new Map(verdicts.isRegistered(bean) ? beansBehind(graph.nodeOf(bean), false) : []);
      const dependencies = Array.from(needed, ([other, isLazy]) => ({
        bean: other,
        position: positions.get(other),
        isLazy,
      }));
      return { description, scope, isLazy: lazy, dependencies };
    });
  }

  return {
    environment: expansion.environment,
    beans: () => beans(declaredIn(results)),
    keys: () => ({ bound: boundKeysOf(graph), dormant: dormantKeysOf(graph, expansion) }),
    shapes: () => declaredSettingsOf(graph, expansion),
    settingsNotes: () => [...expansion.environment.notes, ...graph.notesFor(expansion, 'report')],
    implicitTypes: () => [...graph.implicit.keys()],
    count: (type) => graph.beansUnder(type).length,
    hasNamed: (name) => decisions.indexes.some((index) => index.has(nameKey(name))),
  };
}

/** Looks through the hidden nodes, such as those of `all()` and wrappers, to the beans behind them. */
function beansBehind({ lazyTarget, links }: Node, wasLazy: boolean): (readonly [Bean, boolean])[] {
  const isLazy = wasLazy || !!lazyTarget;
  return (lazyTarget ? [lazyTarget] : links).flatMap((link) =>
    link.bean && !link.isHidden ? [[link.bean, isLazy] as const] : beansBehind(link, isLazy),
  );
}
