import type { Key } from '#conditions';
import type { LayeredEnvironment } from '#environment';
import type { Decisions } from '../decide/decisions.js';
import type { Dependency } from '../define/dependency.js';
import type { Bean, Expansion } from '../expand/expansion.js';
import type { Consumer, Fault } from './fault.js';
import type { Node } from './node.js';

/** What the fourth stage gives: each bean's links, or every fault. */
export interface Graph extends Findings {
  /** One for each registered bean, in order of precedence. */
  readonly nodes: readonly Node[];
  /** Whether a bean is linked only once something reaches it. */
  readonly isOnDemand?: boolean;
  /** The node of a registered bean of this context or an ancestor. */
  nodeOf(bean: Bean): Node;
  /** Links the dependencies of something outside the context, such as a handler. */
  link(dependencies: readonly Dependency[], name: string): Linked;
  /** The node for a call of `get` or `resolve`, or why there is none. */
  find(dependency: Dependency): Node | readonly Fault[];
  /** The nodes of the types that need no definition, as far as they have been asked for. */
  readonly implicit: ReadonlyMap<object, Node>;
  /** What those have to say about the settings. */
  notesFor(expansion: Expansion, occasion: Occasion): string[];
  /** The registered beans under a key, of this context and its ancestors. */
  beansUnder(key: Key): readonly Bean[];
}

export interface Findings {
  readonly faults: readonly Fault[];
  /** Validation that is still going on. Each gives the faults that it finds. */
  readonly checks: readonly Promise<readonly Fault[]>[];
}

/** For a start, only that is noted which points to a wrong value. */
export type Occasion = 'start' | 'report';

export type Noter = (graph: Graph, expansion: Expansion, occasion: Occasion) => string[];

export interface Linked extends Findings {
  /** Complete only if there are no faults. */
  readonly nodes: readonly Node[];
}

/** Who asks for a dependency. */
export interface InjectionPoint {
  readonly consumer?: Consumer;
  readonly position?: number;
  /** Finding no bean is no fault. */
  readonly isOptional?: boolean;
}

/** What a dependency such as `all(T)` is given, to find its beans and to make a node that carries it out. */
export interface Wiring {
  readonly decisions: Decisions;
  getEnvironment(): LayeredEnvironment;
  /** The node that meets a dependency. Where there is none and one is needed, it has noted the fault. */
  locate(dependency: Dependency, point: InjectionPoint): Node | undefined;
  nodeOf(bean: Bean): Node;
  fail(fault: Fault): void;
  /** The id of the next node. */
  nodeCount: number;
  /** These end up in the `Graph`, which explains them. */
  readonly implicit: Map<object, Node>;
  readonly noters: Set<Noter>;
  readonly checks: Promise<readonly Fault[]>[];
}

/** A dependency that finds or makes its own node. If it is a type too, a registered bean of that type comes first. */
export interface Locator {
  locate(wiring: Wiring, point: InjectionPoint): Node | undefined;
}
