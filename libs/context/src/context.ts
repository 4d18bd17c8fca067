import { typeOf, type Token, type Type, type TypeLike } from '#conditions';
import { errorOf, wrongState, type BeanbootError, type LayeredEnvironment, type Problem } from '#environment';
import type { Context, ContextOptions } from './api.js';
import type { BeanBuilder, BuilderOfPromise } from './define/bean-builder.js';
import { Registrar, type Declarations } from './define/declarations.js';
import type { Dependency } from './define/dependency.js';
import type { Instances } from './instances/instances.js';
import type { Ending } from './instances/owner.js';
import { RequestScope, type Scope, type ScopeInputs } from './instances/scope.js';
import { inspector, INTERNALS, internalsOf, LAYOUT, type Internals } from './internals.js';
import { Attempt, faultOf, type Requirements } from './planning.js';
import { loadDiagnostics } from './report/load-diagnostics.js';
import type { Failure } from './report/plan.js';
import type { Report } from './report/report.js';
import { parentEnded, Start, type Observer } from './start.js';
import type { Inputs } from './wire/node.js';

/** Makes an empty context. Nothing is read or built until it is planned. */
export function createContext(options: ContextOptions = {}): Context {
  const context = new Container(options);
  inspector()?.adopt(context);
  return context;
}

/** The state of a context, as the phase of its life. It may be planned, for a report, long before it starts. A failed one can start again. */
type Phase =
  | { readonly name: 'declaring'; readonly preloaded?: LayeredEnvironment }
  | { readonly name: 'planned' | 'failed'; readonly attempt: Attempt }
  | {
      readonly name: 'starting';
      readonly startup: Start;
      readonly done: Promise<void>;
      interrupt(failure: Failure): void;
    }
  | { readonly name: 'ready'; readonly startup: Start; readonly done: Promise<void> }
  | { readonly name: 'closing'; readonly startup?: Start; readonly attempt?: Attempt; readonly done: Promise<void> }
  | { readonly name: 'closed'; readonly attempt?: Attempt };

/** The most that a timer can wait. A longer timeout is none. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

const PARENT_PATIENCE_MS = 3000;

/** The one implementation of `Context`. It holds the state, and calls the stages in order. */
class Container extends Registrar implements Context, Internals {
  readonly [INTERNALS]: Internals = this;
  private phase: Phase = { name: 'declaring' };
  observer: Observer | undefined;
  readonly layout = LAYOUT;
  readonly attachments = new Map<symbol, unknown>();

  constructor(
    public options: ContextOptions,
    /** For a copy, those of the original. */
    private readonly copied?: Declarations,
    readonly requirements: Requirements[] = [],
  ) {
    super();
  }

  override<T extends Promise<unknown>>(type: Token<T>): BuilderOfPromise<T>;
  override<T>(type: TypeLike<T>): BeanBuilder<T>;
  override(type: TypeLike): unknown {
    return this.declare(type, 'override');
  }

  async report(): Promise<Report> {
    const attempt = this.ensureAttempt();
    const plan = await attempt.planned();
    return (await loadDiagnostics()).reportOf(plan, attempt.failedWith, attempt.stopwatch?.timing());
  }

  async explain(type: TypeLike | string): Promise<string> {
    const plan = await this.ensureAttempt().planned();
    return (await loadDiagnostics()).explain(plan, type as Type | string);
  }

  refresh(): Promise<void> {
    if (this.isClosing) return Promise.reject(this.notReady());
    if ('done' in this.phase) return this.phase.done;

    const known = this.attempt;
    const startup = new Start(known && !known.isSpent ? known : this.newAttempt(), this);
    let interrupt: (failure: Failure | undefined) => void = () => {};
    const ended = new Promise<Failure | undefined>((resolve) => (interrupt = resolve));
    const done = this.finish(startup, ended);
    this.phase = { name: 'starting', startup, done, interrupt };
    const { parent } = this.options;
    const running = parent ? this.runBelow(parent, startup) : startup.run();
    running.then(interrupt, (error) => interrupt({ why: 'error', error: faultOf(error) }));
    return done;
  }

  private async runBelow(parent: Context, startup: Start): Promise<Failure | undefined> {
    await whenStarted(parent);
    const { instances } = internalsOf(parent);
    if (!instances) throw parentEnded();
    return startup.run({ instances, onParentEnd: (ending) => this.endWithParent(ending) });
  }

  /** Waits for a start to end, in time or not, and moves on to the state that follows. */
  private async finish(startup: Start, ended: Promise<Failure | undefined>): Promise<void> {
    const { timeout = Infinity } = this.options;
    const timeOut = (): void => this.interrupt({ why: 'timeout', timeout, pending: this.pending() });
    const timer = timeout <= MAX_TIMEOUT_MS ? setTimeout(timeOut, timeout) : undefined;
    const outcome = await ended;
    if (timer) clearTimeout(timer);

    const { phase } = this;
    if (phase.name === 'starting' && !outcome) {
      this.phase = { name: 'ready', startup, done: phase.done };
      return;
    }
    const error = await startup.giveUp(outcome ?? { why: 'error', error: closedDuringRefresh() });
    if (this.phase.name === 'starting') this.phase = { name: 'failed', attempt: startup.attempt };
    throw error;
  }

  private interrupt(failure: Failure): void {
    if (this.phase.name === 'starting') this.phase.interrupt(failure);
  }

  /** A child closes with its parent. If the parent only failed to start, so has the child, and both can try again. */
  private async endWithParent(ending: Ending): Promise<void> {
    if (ending === 'closed' || this.isClosing) return this.close();
    const { phase } = this;
    const failure = { why: 'error', error: parentEnded() } as const;
    if (phase.name === 'starting') {
      phase.interrupt(failure);
      await phase.done.catch(() => {});
    } else if (phase.name === 'ready') {
      await phase.startup.giveUp(failure);
      if (this.phase === phase) this.phase = { name: 'failed', attempt: phase.startup.attempt };
    }
  }

  get<T>(dependency: Dependency<T>): T {
    return (this.instances ?? this.refuse()).get(dependency) as T;
  }

  async resolve<T>(dependency: Dependency<T>): Promise<T> {
    if (!this.instances) await this.refresh();
    return (this.instances ?? this.refuse()).resolve(dependency) as Promise<T>;
  }

  has(type: TypeLike): boolean {
    const { graph } = this.attempt?.plan.results ?? this.refuse();
    return graph.beansUnder(typeOf(type)).length > 0;
  }

  openScope<const T extends readonly unknown[] = []>(inputs?: ScopeInputs<T>): Scope {
    const { instances } = this;
    if (instances?.owner.phase !== 'open') this.refuse();
    return new RequestScope(instances, (inputs ?? []) as Inputs);
  }

  get environment(): LayeredEnvironment {
    const { phase } = this;
    return (phase.name === 'declaring' ? phase.preloaded : this.attempt?.plan.environment) ?? this.refuse();
  }

  close(): Promise<void> {
    const { phase, attempt } = this;
    // Closing waits for the disposers within, so one of those that waited for it would wait for itself.
    const isByDisposer = !!this.instances?.isCallerDisposing;
    if (phase.name === 'closed' || (phase.name === 'closing' && isByDisposer)) return Promise.resolve();
    if (phase.name === 'closing') return phase.done.catch(() => {});

    this.seal();
    this.interrupt({ why: 'error', error: closedDuringRefresh() });
    const done = this.closeFrom(phase).then((problems) => {
      this.phase = { name: 'closed', attempt: this.attempt };
      if (problems.length) throw errorOf(problems);
    });
    this.phase = { name: 'closing', startup: 'startup' in phase ? phase.startup : undefined, attempt, done };
    if (!isByDisposer) return done;
    done.catch((error) => console.error(error));
    return Promise.resolve();
  }

  private async closeFrom(phase: Phase): Promise<readonly Problem[]> {
    // Lets the state change before any listener runs.
    await undefined;
    if (phase.name === 'ready') return phase.startup.close();
    if (phase.name !== 'starting') return [];
    return phase.done.then(
      () => [],
      (error: BeanbootError) => error.problems.filter(({ code }) => code === 'DISPOSE_FAILED'),
    );
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  // What follows is `Internals`, which says what each is for.

  get isClosing(): boolean {
    const { parent } = this.options;
    return this.phase.name === 'closing' || this.phase.name === 'closed' || (!!parent && internalsOf(parent).isClosing);
  }

  get attempt(): Attempt | undefined {
    const { phase } = this;
    return (
      ('attempt' in phase ? phase.attempt : undefined) ?? ('startup' in phase ? phase.startup?.attempt : undefined)
    );
  }

  get instances(): Instances | undefined {
    const { phase } = this;
    return phase.name === 'ready' || 'startup' in phase ? phase.startup?.instances : undefined;
  }

  ensureAttempt(): Attempt {
    const attempt = this.attempt ?? this.newAttempt();
    const { phase } = this;
    if (phase.name === 'declaring') this.phase = { name: 'planned', attempt };
    else if (phase.name === 'closing' || phase.name === 'closed') this.phase = { ...phase, attempt };
    return attempt;
  }

  private newAttempt(): Attempt {
    const { options, requirements, phase } = this;
    const { parent } = options;
    return new Attempt({
      options,
      requirements,
      declarations: this.copied ?? this.seal(),
      preloaded: phase.name === 'declaring' ? phase.preloaded : undefined,
      getParentAttempt: parent && (() => internalsOf(parent).ensureAttempt()),
    });
  }

  copy(options: ContextOptions): Context {
    return new Container(options, this.copied ?? this.seal(), this.requirements);
  }

  preload(preloaded: LayeredEnvironment): void {
    if (this.phase.name === 'declaring') this.phase = { name: 'declaring', preloaded };
  }

  get isReady(): boolean {
    return this.phase.name === 'ready';
  }

  pending(): string[] {
    const { parent } = this.options;
    return [
      ...(parent ? internalsOf(parent).pending() : []),
      ...Array.from(this.attempt?.loading ?? [], (source) => `source ${source.name}`),
      ...(this.instances?.pending() ?? []),
    ];
  }

  private notReady(): BeanbootError {
    const message = this.isClosing
      ? 'The context is closed. Create another.'
      : 'The context has not started. Await context.refresh() first.';
    return wrongState(message);
  }

  private refuse(): never {
    throw this.notReady();
  }
}

/** Waits for a parent to start, unless the parent may be waiting in turn: one of its factories can start a child. */
function whenStarted(parent: Context): Promise<void> | undefined {
  const { instances } = internalsOf(parent);
  if (!instances) return parent.refresh();
  if (instances.factoriesRunning || !instances.pending().length) return;
  // Once a factory has awaited something, nothing but time tells it from any other caller.
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, PARENT_PATIENCE_MS);
    parent
      .refresh()
      .then(resolve, reject)
      .then(() => clearTimeout(timer));
  });
}

function closedDuringRefresh(): BeanbootError {
  return wrongState('The context was closed during its refresh.');
}
