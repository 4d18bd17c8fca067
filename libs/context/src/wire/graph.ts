import type { Key } from '#conditions';
import type { LayeredEnvironment } from '#environment';
import type { Decisions } from '../decide/decisions.js';
import type { Dependency } from '../define/dependency.js';
import type { Bean, Expansion } from '../expand/expansion.js';
import type { Consumer, Fault } from './fault.js';
import type { Node } from './node.js';

/**
 * What the fourth stage gives. Its findings are those of the beans that its roots lead to. Any other bean is linked once
 * something reaches it, and its faults stop only those who need it.
 */
export interface Graph extends Findings {
  /** One for each registered bean, in order of precedence. */
  readonly nodes: readonly Node[];
  /** How many of its beans' nodes are linked so far. */
  readonly linkedCount: number;
  /** The node of a registered bean of this context or an ancestor. */
  nodeOf(bean: Bean): Node;
  /** Has the secret marks of these dependencies hold, whether or not they are ever linked. */
  markSecretsOf(dependencies: readonly Dependency[]): void;
  /** Links the dependencies of an entry point. */
  link(dependencies: readonly Dependency[], name: string): Linked;
  /** Those that have been linked, each with the nodes of its dependencies. */
  readonly entryPoints: readonly { readonly name: string; readonly nodes: readonly Node[] }[];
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
  readonly environment: LayeredEnvironment;
  /** The node that meets a dependency. Where there is none and one is needed, it has noted the fault. */
  locate(dependency: Dependency, point: InjectionPoint): Node | undefined;
  nodeOf(bean: Bean): Node;
  fail(fault: Fault): void;
  /** Notes validation that is still going on. */
  check(faults: Promise<readonly Fault[]>): void;
  /** Makes the node of a type that needs no definition, once for all who ask. What `make` finds counts for them all. */
  once(type: object, make: () => Node): Node;
  /** The id of the next node. */
  nodeCount: number;
  /** These end up in the `Graph`. */
  readonly noters: Set<Noter>;
}

/** A dependency that finds or makes its own node. If it is a type too, a registered bean of that type comes first. */
export interface Locator {
  /** The dependencies that it is made from. */
  readonly inner?: readonly Dependency[];
  /** For settings, makes their secret marks without binding them. */
  markSecrets?(environment: LayeredEnvironment): void;
  locate(wiring: Wiring, point: InjectionPoint): Node | undefined;
}
