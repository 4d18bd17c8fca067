import { BeanbootError, errorOf, type Problem } from '#environment';
import type { Dependency } from '../define/dependency.js';
import type { Fault } from '../wire/fault.js';
import type { Graph } from '../wire/graph.js';
import type { Node } from '../wire/node.js';
import { AsyncAmbient } from './ambient.js';
import type { Build, Relatives, Home, Request, Wanted } from './build.js';
import { arrangeByLinks } from './disposal-order.js';
import { BY_CALLER, obtain, valueLater, valueNow } from './obtain.js';
import { Owner, type Ending, type Held } from './owner.js';

/** What the fifth stage needs of its context. */
export interface ContextServices extends Pick<Home, 'ownContext' | 'safeError' | 'clock'> {
  /** Puts faults into words, for which it has to load code. */
  problemsOf(faults: readonly Fault[]): Promise<Problem[]>;
}

/** The graph's answer for a dependency, and its build if it is a singleton. */
interface Answer {
  readonly node: Node;
  singleton: Build | undefined;
}

/** The fifth stage: the instances of one graph, from their building to their disposal. */
export class Instances implements Home {
  readonly singletons: (Build | undefined)[] = [];
  readonly owner: Owner;
  factoriesRunning = 0;
  readonly ancestry: readonly Home[];
  readonly relatives: Relatives;
  readonly ownContext: object;
  readonly safeError: Home['safeError'];
  readonly clock: Home['clock'];
  private readonly answersForTypes = new Map<object, Answer>();
  /** A dependency such as `all(T)` may be made anew for each call. */
  private readonly otherAnswers = new WeakMap<object, Answer>();

  constructor(
    readonly graph: Graph,
    parent: Instances | undefined,
    private readonly services: ContextServices,
  ) {
    this.ancestry = [...(parent?.ancestry ?? []), this];
    this.relatives = parent?.relatives ?? { claimed: new WeakSet(), ambient: new AsyncAmbient(), hasLazyLinks: false };
    this.owner = new Owner(parent?.owner);
    this.ownContext = services.ownContext;
    this.safeError = services.safeError;
    this.clock = services.clock;
    // A context is never the one to close itself or its parent, even if it has that for a bean.
    this.relatives.claimed.add(this.ownContext);
  }

  /** Starts these singletons, in order, and gives a promise unless all were built at once. */
  build(singletons: readonly Node[]): Promise<unknown> | undefined {
    const waiting: Build['promise'][] = [];
    singletons.forEach((node) => {
      const build = obtain(node, this, undefined, BY_CALLER);
      if (build.phase !== 'ready') waiting.push(build.promise);
    });
    return waiting.length ? Promise.all(waiting) : undefined;
  }

  get(dependency: Dependency, request?: Request, wanted: Wanted = BY_CALLER): unknown {
    const answer = this.answersForTypes.get(dependency) ?? this.answerFor(dependency);
    if (!('node' in answer)) throw briefErrorOf(answer);
    return answer.singleton?.phase === 'ready' ? answer.singleton.value : this.make(answer, request, wanted);
  }

  private make(answer: Answer, request: Request | undefined, wanted: Wanted): unknown {
    const build = obtain(answer.node, this, request, wanted);
    const value = valueNow(build);
    if (answer.node.scope === 'singleton') answer.singleton = build;
    return value;
  }

  async resolve(dependency: Dependency, request?: Request, wanted: Wanted = BY_CALLER): Promise<unknown> {
    const answer = this.answersForTypes.get(dependency) ?? this.answerFor(dependency);
    if (!('node' in answer)) throw errorOf(await this.services.problemsOf(answer));
    return valueLater(obtain(answer.node, this, request, wanted));
  }

  private answerFor(dependency: Dependency): Answer | readonly Fault[] {
    const isType = typeof dependency === 'function' || !('locate' in Object(dependency));
    const known = !isType && this.otherAnswers.get(dependency);
    if (known) return known;

    const node = this.graph.find(dependency);
    if (!('id' in node)) return node;
    const answer = { node, singleton: this.ancestry[node.generation]?.singletons[node.id] };
    (isType ? this.answersForTypes : this.otherAnswers).set(dependency, answer);
    return answer;
  }

  /** The names of the beans whose own factory or `init` is running. */
  pending(): string[] {
    return this.owner.pending().flatMap(({ node, waits }) => (node && !waits ? node.name : []));
  }

  /** Puts instances in the order of their dependencies, the lazy ones included. */
  readonly arrange = (instances: Held[]): void => arrangeByLinks(this, instances);

  /** Whether the caller is a disposer that closing these has to wait for. */
  get isCallerDisposing(): boolean {
    return this.relatives.ambient.isDisposerWithin(this.owner);
  }

  async releaseAll(ending: Ending): Promise<Problem[]> {
    const problems = await this.owner.releaseAll(ending, this.arrange);
    if (this.ancestry.length === 1) this.relatives.ambient.end();
    return problems;
  }
}

/** `get` cannot wait for the longer explanations to load, so it says little and points to them. */
function briefErrorOf(faults: readonly Fault[]): BeanbootError {
  const worded = faults.filter((fault) => 'message' in fault);
  const [fault] = faults;
  if (worded.length) return errorOf(worded);
  if (!fault || !('type' in fault)) {
    return new BeanbootError(
      'INVALID_DEFINITION',
      'The dependency is no type. If it is undefined, look for a circular import.',
    );
  }
  const found = 'rivals' in fault ? fault.rivals.map(({ name }) => name).join(' and ') : 'No bean';
  const wanted = fault.type.name + (fault.wantedName ? ` named ${fault.wantedName}` : '');
  return new BeanbootError(
    fault.code,
    `${found} can provide ${wanted}. Await context.explain() with that type to see why.`,
  );
}
