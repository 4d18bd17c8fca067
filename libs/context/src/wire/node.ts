import type { Token } from '#conditions';
import type { Problem } from '#environment';
import { EMPTY, type BeanScope } from '../define/definition.js';
import type { Bean } from '../expand/expansion.js';

/** How to make an instance from the instances of a node's links. A definition is one. */
export interface Recipe {
  /**
   * A step is beanboot's own. Its function takes the arguments as one list, and what it gives is neither awaited nor
   * disposed, unless this says so.
   */
  readonly kind: 'class' | 'factory' | 'value' | 'internal' | undefined;
  readonly provider: unknown;
  readonly isAwaited?: boolean;
  /** The last links may only order building, and give no argument. */
  readonly dependsOn?: readonly unknown[];
  readonly init?: (bean: never) => unknown;
  readonly dispose?: (bean: never) => unknown;
  /** For a rehearsal, its work, which is timed as a bean's is, and which the making of a code cache runs. */
  readonly rehearsed?: () => Promise<unknown>;
  /** Whatever needs it is built at the start of a handler that reaches that, even through `lazy`. */
  readonly watchesInvocations?: boolean;
  /** What is wrong with it, but is no fault of the plan unless a handler reaches it. */
  readonly faultsIfUsed?: readonly Problem[];
}

/** What a request is given: tokens, each with its value. */
export type Inputs = readonly (readonly [Token<unknown>, unknown])[];

/** Something to build, and what it is built from. */
export interface Node {
  readonly name: string;
  /** A step that carries out a dependency, such as `all(T)`, has none. */
  readonly bean: Bean | undefined;
  /** Nobody asks for it by itself: it is a step, or what lies inside a wrapper. */
  readonly isHidden: boolean;
  readonly scope: BeanScope;
  readonly recipe: Recipe;
  readonly links: readonly Node[];
  /** The number of its context's ancestors, and its own number in that context. */
  readonly generation: number;
  readonly id: number;
  /** Itself if it belongs to a request, or else a link by which it needs one, if it does. */
  readonly requestLink: Node | undefined;
  /** For a step that takes something from the current request, how it does. */
  readonly readsRequest?: (request: { readonly inputs: Inputs } | undefined) => unknown;
  /** What a `lazy` dependency leads to. */
  readonly lazyTarget?: Node;
  /** For a node whose linking has been put off, this does it. A second call does nothing. */
  readonly linkNow?: () => void;
}

/** For this stage alone, which finishes its nodes before it hands them on. */
export type Writable<T> = { -readonly [K in keyof T]: T[K] };

/** A node while the graph is being wired. */
export class OpenNode implements Node {
  isHidden: boolean;
  links: readonly Node[] = EMPTY;
  requestLink: Node | undefined = undefined;

  constructor(
    readonly bean: Bean | undefined,
    readonly scope: BeanScope,
    readonly recipe: Recipe,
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
