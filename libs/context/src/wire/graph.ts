import type { Index, Key } from '#conditions';
import type { LayeredEnvironment } from '#environment';
import type { Dependency } from '../define/dependency.js';
import type { Bean } from '../expand/expansion.js';
import type { Consumer, Fault } from './fault.js';
import type { Node, Recipe } from './node.js';

/** What the fourth stage gives: each bean's links, or every fault. */
export interface Graph extends Findings {
  /** One for each registered bean, in order of precedence. */
  readonly nodes: readonly Node[];
  /** The node of a registered bean of this context or an ancestor. */
  nodeOf(bean: Bean): Node;
  /** Links the dependencies of something outside the context, such as a handler. */
  link(dependencies: readonly Dependency[], name: string): Linked;
  /** The node for a call of `get` or `resolve`, or why there is none. */
  find(dependency: Dependency): Node | readonly Fault[];
  /** The nodes of the types that need no definition, as far as they have been asked for. */
  readonly implicit: ReadonlyMap<object, Node>;
  /** What those have to say in the report. */
  readonly notes: ReadonlySet<Noter>;
}

export interface Findings {
  readonly faults: readonly Fault[];
  /** Validation that is still going on. Each gives the faults that it finds. */
  readonly checks: readonly Promise<readonly Fault[]>[];
}

/** `declared` is every bean of the context, also those of skipped configurations. */
export type Noter = (graph: Graph, declared: readonly Bean[], environment: LayeredEnvironment) => string[];

export interface Linked extends Findings {
  /** Complete only if there are no faults. */
  readonly nodes: readonly Node[];
}

/** Who asks for a dependency. */
export interface Need {
  readonly consumer: Consumer | undefined;
  readonly position: number | undefined;
  /** Finding no bean is no fault. */
  readonly isOptional?: boolean;
}

/** What a dependency such as `all(T)` is given, to find its beans and to make a node that carries it out. */
export interface Wiring {
  readonly indexes: readonly Index<Bean>[];
  environment(): LayeredEnvironment;
  /** The node that meets a dependency. Where there is none and one is needed, it has noted the fault. */
  locate(dependency: Dependency, need: Need): Node | undefined;
  /** The registered beans under a key that the consumer can be given. */
  beansFor(key: Key, need: Need): readonly Bean[];
  nodeOf(bean: Bean): Node;
  /** Makes a node that is no bean of the user's. The default scope is `prototype`. */
  step(name: string, recipe: Recipe, traits?: StepTraits): Node;
  /** Makes the node of a type that needs no definition, once for all who ask. */
  once(type: object, make: () => Node): Node;
  fail(fault: Fault): void;
  check(faults: Promise<readonly Fault[]>): void;
  note(noter: Noter): void;
}

export type StepTraits = Partial<Pick<Node, 'scope' | 'links' | 'lazyTarget' | 'readsRequest'>>;

/** A dependency that finds or makes its own node. If it is a type too, a registered bean of that type comes first. */
export interface Locator {
  locate(wiring: Wiring, need: Need): Node | undefined;
}
