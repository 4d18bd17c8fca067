import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Candidate, Index } from '#conditions';
import {
  environmentAtHand,
  type BeanbootError,
  type Binding,
  type LayeredEnvironment,
  type Problem,
  type Source,
} from '#environment';
import type { Build } from '../build/build.js';
import { Owner } from '../build/owner.js';
import type { Container } from '../container.js';
import type { ContextOptions } from '../context.js';
import type { StarterOff } from '../expand/expansion.js';
import type { ConfigurationNode } from '../expand/node.js';
import type { Preview } from '../expand/preview.js';
import type { Stopwatch } from '../extend/timing.js';
import type { Report } from '../report/report.js';
import type { RequestScope } from '../serve/scope.js';
import type { Bean } from './bean.js';
import type { Fault } from './fault.js';

/** Everything that one attempt to start has found out. Each stage fills in its part; a retry begins a new plan. */
export class Plan {
  readonly faults: Fault[] = [];

  // Load environment.
  /** The environment, or else what to make it from when it is first read. */
  declare loaded?: LayeredEnvironment;
  declare atHand?: ContextOptions;
  readonly loading = new Set<Source>();
  /** The plans of the parent, its parent and so on. */
  ancestors: Plan[] = [];
  declare debug?: boolean;

  // Expand imports.
  declare configurations?: ConfigurationNode[];
  beans: Bean[] = [];
  /** Beans and undecided configurations, in order of precedence. */
  candidates: Candidate[] = [];
  declare preview?: () => Preview;
  declare startersOff?: () => StarterOff[];

  // Decide conditions.
  declare index: Index<Bean>;
  declare afterDecisions?: () => void;

  // Wire and validate.
  /** The bean that a type gives. */
  readonly chosen = new WeakMap<object, Bean>();
  /** The `properties()` types that are bound. */
  declare bindings?: Map<{ readonly prefix: string }, Binding>;
  /** Validation that is still going on. */
  readonly checks: Promise<unknown>[] = [];
  /** Singletons that handlers need at the start. */
  declare demanded?: Bean[];

  // Build, serve and close.
  /** Owns the singletons. */
  readonly owner: Owner = new Owner(this);
  declare refreshed?: boolean;
  /** The bean that a dependency gives to `get`. */
  readonly served = new WeakMap<object, Bean>();
  /** Holds the current request scope, once a `lazy` dependency needs that. A family of contexts shares it. */
  ambient: { storage?: AsyncLocalStorage<RequestScope> } = {};
  /** Puts instances in an order that respects `lazy` dependencies, if there are any. */
  declare arrange?: (builds: Build[]) => void;

  // Report.
  readonly additions: ((report: Report) => void)[] = [];
  /** The error with advice added, if there is any. `cause` is given apart, since one with a secret is not attached. */
  declare advise?: (error: BeanbootError, cause: unknown) => BeanbootError | undefined;
  declare stopwatch?: Stopwatch;
  /** What a failed start came to, in words. */
  declare failure?: Problem[];

  constructor(readonly container: Container) {
    container.sealed = true;
  }

  /** It is `undefined` only before the first stage has ended. */
  get environment(): LayeredEnvironment | undefined {
    return (this.loaded ??= this.atHand && environmentAtHand(this.atHand));
  }
}
