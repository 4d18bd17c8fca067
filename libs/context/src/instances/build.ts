import type { AsyncLocalStorage } from 'node:async_hooks';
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
  /** What `lazy` dependencies can see of the code that calls them. It is made for the first request. */
  ambient?: Ambient;
  /** Puts instances in an order that respects `lazy` dependencies, once there are any. */
  arrange?: (home: Home, instances: Held[]) => void;
}

export interface Ambient {
  readonly storage: AsyncLocalStorage<AmbientState>;
  /** Runs a bean's own code. What a request happens to set off for a singleton works for that singleton. */
  runFor(build: Build, work: (build: Build) => unknown): unknown;
}

export interface AmbientState {
  readonly request: Request;
  /** The singleton that the request happens to be building. */
  readonly singleton?: Build;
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
