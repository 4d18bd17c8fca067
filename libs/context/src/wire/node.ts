import type { Token } from '#conditions';
import type { Problem } from '#environment';
import { EMPTY, type BeanScope } from '../define/definition.js';
import type { Bean } from '../expand/expansion.js';

/** How to make an instance from the instances of a node's links. A definition is one. */
export interface Recipe {
  /**
   * The last two are beanboot's own, and their functions take the arguments as one list. What an internal one gives is
   * neither awaited nor disposed, unless this says so. What a wrapper gives is awaited, unless it is the bean itself.
   */
  readonly kind: 'class' | 'factory' | 'value' | 'internal' | 'wrapper' | undefined;
  readonly provider: unknown;
  readonly isAwaited?: boolean;
  /** The last links may only order building, and give no argument. */
  readonly dependsOn?: readonly unknown[];
  readonly init?: (bean: never) => unknown;
  readonly dispose?: (bean: never) => unknown;
  /** Though it is no bean, the report's timing lists it. */
  readonly isTimed?: boolean;
  /** What is wrong with it, but is no fault of the plan unless an entry point reaches it. */
  readonly faultsIfUsed?: readonly Problem[];
}

/** What a request is given: tokens, each with its value. */
export type Inputs = readonly (readonly [Token<unknown>, unknown])[];

/** Something to build, and what it is built from. */
export interface Node {
  readonly name: string;
  /** A node that carries out a dependency, such as `all(T)`, has none. */
  readonly bean: Bean | undefined;
  /** Nobody asks for it by itself: it carries out a dependency, or is what lies inside a wrapper. */
  readonly isHidden: boolean;
  readonly scope: BeanScope;
  readonly recipe: Recipe;
  readonly links: readonly Node[];
  /** The number of its context's ancestors, and its own number in that context. */
  readonly generation: number;
  readonly id: number;
  /** Itself if it belongs to a request, or else a link by which it needs one, if it does. */
  readonly requestLink: Node | undefined;
  /** For a node that takes something from the current request, how it does. */
  readonly readsRequest?: (request: { readonly inputs: Inputs } | undefined) => unknown;
  /** What a `lazy` dependency leads to. */
  readonly lazyTarget?: Node;
}

/** A node as this stage has it. Nothing of it changes once it is finished. */
export class OpenNode implements Node {
  isHidden: boolean;
  links: readonly Node[] = EMPTY;
  requestLink: Node | undefined = undefined;
  readonly readsRequest?: Node['readsRequest'];
  /** Whether it and all that it leads to are linked and validated. */
  isFinished = false;

  constructor(
    readonly bean: Bean | undefined,
    readonly scope: BeanScope,
    public recipe: Recipe,
    readonly generation: number,
    readonly id: number,
    private readonly hiddenName = '',
  ) {
    this.isHidden = !bean;
  }

  get name(): string {
    return this.bean?.name ?? this.hiddenName;
  }
}

/** What a node leads to, at once or through `lazy`. */
export function successorsOf({ lazyTarget, links }: Node): readonly Node[] {
  return lazyTarget ? [lazyTarget] : links;
}

/** Some nodes, and all that they lead to. */
export function reachedFrom(nodes: readonly Node[]): Node[] {
  const reached = new Set(nodes);
  // Iterating a set also meets what is added on the way.
  for (const node of reached) for (const next of successorsOf(node)) reached.add(next);
  return [...reached];
}
