import { wrongState, type BeanbootError, type ErrorCode } from '#environment';
import type { Graph } from '../wire/graph.js';
import type { Inputs, Node } from '../wire/node.js';
import type { Held, Owner } from './owner.js';

/**
 * The making of one instance, and afterwards its keeper. Values travel in builds and never through promises, which
 * would run a thenable.
 */
export interface Build {
  readonly node: Node;
  /** The context of its node. */
  readonly home: Home;
  /** A prototype that is taken straight from the context has none: it is the caller's. */
  readonly owner: Owner | undefined;
  /** The request that it is made in, if it can belong to one. */
  readonly request: Request | undefined;
  /** For a prototype that is made for another bean, that bean's build. It stands and falls with that one. */
  readonly partOf: Build | undefined;
  /** The build that asked for this one, until this one is ready. */
  asker: Build | undefined;
  /** The values of the links, as far as `filled`. */
  readonly args: unknown[];
  filled: number;
  /** The links that are not ready yet, by position. */
  waits: Map<number, Build> | undefined;
  /** What its own code is waiting for through `lazy`. */
  lazyWaits?: Set<Build>;
  phase: 'building' | 'ready' | 'failed';
  value: unknown;
  /** Settles when an async build ends. */
  promise: Promise<void> | undefined;
  /** Until it is ready, what has to be disposed should it fail. */
  parts: Held[] | undefined;
}

/** One context's part in building. */
export interface Home {
  readonly graph: Graph;
  /** By the id of each node. */
  readonly singletons: (Build | undefined)[];
  readonly owner: Owner;
  /** The homes of its ancestors and its own, by generation. */
  readonly ancestry: readonly Home[];
  readonly relatives: Relatives;
  /** How many of its factories are on the stack. */
  factoriesRunning: number;
  /** What `CurrentContext` gives. */
  readonly ownContext: object;
  /** An error that is safe to log, with any advice. */
  safeError(code: ErrorCode, message: string, cause: unknown): BeanbootError;
  /** Runs a bean's own code, where that is being timed. */
  readonly clock: (<T>(node: Node, work: () => T) => T) | undefined;
}

/** What a context shares with its parents and children. */
export interface Relatives {
  /** The objects that can dispose themselves and that somebody already answers for. */
  readonly claimed: WeakSet<object>;
  readonly ambient: Ambient;
  /** Whether a `lazy` dependency has been built, so that the order of making may not be that of use. */
  hasLazyLinks: boolean;
}

/** What can be told of the code that is running. */
export interface Ambient {
  readonly current: AmbientState | undefined;
  /** Runs work so that it, and all that it awaits, has this for the current request. */
  inRequest<T>(request: Request, work: () => T): T;
  /** Runs a bean's own code. What a request happens to set off for a singleton works for that singleton. */
  forBuild<T>(build: Build, work: () => T): T;
  asDisposer(owner: Owner, work: () => unknown): Promise<void>;
  /** Whether the caller is a disposer that this owner has to wait for. */
  isDisposerWithin(owner: Owner): boolean;
  /** Until then, Node consults the storage at every `await`. */
  end(): void;
}

export interface AmbientState {
  readonly request?: Request;
  /** The singleton that the request happens to be building. */
  readonly singleton?: Build;
  /** The disposers that have led here. */
  readonly disposals?: readonly { readonly owner: Owner; readonly isRunning: boolean }[];
}

export interface Request extends Owner {
  readonly inputs: Inputs;
  builds: Map<Node, Build> | undefined;
}

/** Where a prototype is wanted: who is to own it, and the build that it is to be a part of. */
export type Wanted = Pick<Build, 'owner' | 'partOf'>;

export function outsideRequest({ name }: Pick<Node, 'name'>): never {
  throw wrongState(`${name} belongs to a request. Get it from a scope, or through lazy() inside scope.run().`);
}
