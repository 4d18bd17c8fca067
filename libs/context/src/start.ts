import {
  describeError,
  errorOf,
  toBoolean,
  warnOnce,
  wrongState,
  type BeanbootError,
  type ErrorCode,
  type Problem,
} from '#environment';
import { Instances } from './instances/instances.js';
import { tellListeners, type LifecycleEvent } from './instances/lifecycle.js';
import type { Dependent } from './instances/owner.js';
import { isEager, type Attempt, type Requirements } from './planning.js';
import { loadDiagnostics } from './report/load-diagnostics.js';
import { type Failure, type Results } from './report/plan.js';

/** Hears of `refreshed` and `closed` before the listener beans do. */
export type Observer = (event: LifecycleEvent) => Promise<void>;

/** One attempt to start, from its plan on: it builds, announces, and at the end disposes. */
export class Start {
  /** They are there from when building begins until they are disposed. */
  instances: Instances | undefined;
  private isGivenUp = false;
  private leaveParent: (() => void) | undefined;

  constructor(
    readonly attempt: Attempt,
    private readonly ownContext: {
      readonly observer: Observer | undefined;
      readonly requirements: readonly Requirements[];
    },
  ) {}

  /** Plans and builds, and says why if that fails. `onParentEnd` is called if the parent ends first. */
  async run(parent?: { readonly instances: Instances; readonly onParentEnd: Dependent }): Promise<Failure | undefined> {
    if (this.isGivenUp) return;
    const { attempt } = this;
    const plan = await attempt.planned();
    await this.speakUp();
    if (plan.faults.length || !plan.results) return { why: 'faults' };
    if (this.isGivenUp) return;
    if (parent && parent.instances.owner.phase !== 'open') throw parentEnded();

    this.leaveParent = parent?.instances.owner.addDependent(parent.onParentEnd);
    const instances = (this.instances = this.createInstances(plan.results, parent?.instances));
    const { graph } = plan.results;
    const needed = this.ownContext.requirements.flatMap((it) => it.singletonsIn(graph));
    const building = instances.build(graph.nodes.filter((node) => isEager(node, attempt)).concat(needed));
    if (building) await building;
    attempt.stopwatch?.lap('build');
    await this.announceOwn({ type: 'refreshed' }, 'BEAN_FAILED');
  }

  /** Prints the report if that is asked for, and the warnings about settings, which may be why the start fails. */
  private async speakUp(): Promise<void> {
    const { plan } = this.attempt;
    if (!plan.results) return;
    const { expansion, graph } = plan.results;
    const environment = expansion.environment;
    const debug = environment.get('beanboot.debug') ?? 'no';
    // A bare flag has the empty value, and means yes.
    if (toBoolean(debug.trim() || 'yes')) console.log((await loadDiagnostics()).formatPlan(plan));
    warnOnce(this.ownContext, [...environment.notes.unlogged(), ...graph.notesFor(expansion, 'start')]);
  }

  private createInstances({ expansion, graph }: Results, parent: Instances | undefined): Instances {
    const { plan, stopwatch } = this.attempt;
    return new Instances(graph, parent, {
      ownContext: this.ownContext,
      clock: stopwatch?.time,
      problemsOf: async (faults) => (await loadDiagnostics()).problemsOf(plan, faults),
      safeError: (code, message, cause) => {
        const error = expansion.environment.safeError(code, message, cause);
        return code === 'BEAN_FAILED' ? this.withAdvice(error, cause) : error;
      },
    });
  }

  private withAdvice(error: BeanbootError, cause: unknown): BeanbootError {
    return this.attempt.plan.results?.decisions.applied.advise(error, cause) ?? error;
  }

  /** Announces one of the context's own two events. */
  private async announceOwn(event: LifecycleEvent, code: ErrorCode): Promise<void> {
    const { instances } = this;
    try {
      await this.ownContext.observer?.(event);
      if (instances) await tellListeners(instances, event);
    } catch (cause) {
      throw instances?.safeError(code, `A listener failed on ${event.type}: ${describeError(cause)}`, cause) ?? cause;
    }
  }

  /** Disposes what has been built, and gives the error that the start ends with. */
  async giveUp(failure: Failure): Promise<BeanbootError> {
    const { attempt, instances } = this;
    this.isGivenUp = true;
    this.instances = undefined;
    const disposal = (await instances?.releaseAll(failure.why === 'timeout' ? 'timed out' : 'failed')) ?? [];
    this.leaveParent?.();

    const { problems, cause } = (await loadDiagnostics()).describeFailure(attempt.plan, failure);
    attempt.failedWith = [...problems, ...disposal];
    const error = errorOf(attempt.failedWith, cause);
    // A bean's failure has had its advice.
    return error.code === 'BEAN_FAILED' ? error : this.withAdvice(error, cause);
  }

  /** Announces the end, disposes everything, and gives what went wrong. */
  async close(): Promise<Problem[]> {
    const problems: Problem[] = [];
    await this.announceOwn({ type: 'closed' }, 'DISPOSE_FAILED').catch((error: BeanbootError) =>
      problems.push(...error.problems),
    );
    problems.push(...((await this.instances?.releaseAll('closed')) ?? []));
    this.instances = undefined;
    this.leaveParent?.();
    return problems;
  }
}

export function parentEnded(): BeanbootError {
  return wrongState('The parent context failed to start, or was closed.');
}
