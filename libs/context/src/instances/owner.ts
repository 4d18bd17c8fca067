import { wrongState, type BeanbootError, type Problem } from '#environment';
import type { Node } from '../wire/node.js';

/** How long closing waits for builds under way, so that they are disposed in order. Later ones go as they arrive. */
const GRACE_MS = 1000;

/** Why an owner lets go of what it holds. After a timeout it does not wait for builds under way. */
export type Ending = 'closed' | 'failed' | 'timed out';

/** An instance that somebody has to dispose. */
export interface Held {
  readonly node: Node;
  readonly value: unknown;
  /** It never rejects, so that one disposer cannot keep the others from running. */
  dispose(): Promise<Problem | undefined>;
}

/** A scope or a child context, which has to end before what it uses. */
export type Dependent = (ending: Ending) => Promise<unknown>;

/** A build under way, or the disposal of what a failed one had made. */
export interface Pending {
  readonly node?: Node;
  /** It is set while the build only waits for others. */
  readonly waits?: unknown;
  readonly promise: Promise<unknown> | undefined;
}

export interface Duties {
  /** In the order in which they were finished. */
  readonly held: Set<Held>;
  readonly pending: Set<Pending>;
  readonly dependents: Set<Dependent>;
}

export function closedError({ name }: Node): BeanbootError {
  return wrongState(`${name} is out of reach: its scope or context is closed.`);
}

/** Answers for the disposal of instances: a context's singletons, or a request's beans. */
export class Owner {
  /** Nothing new is built once it is closing, and nothing is served once it is closed. */
  phase: 'open' | 'closing' | 'closed' = 'open';
  /** Most requests have nothing to dispose, so this is made when it is first needed. */
  protected duties: Duties | undefined = undefined;

  /** Whether its closing has come to a bean's disposer. */
  private hasDisposedBean = false;

  /** `outer` has to wait for this one as it closes: a scope's context, or a context's parent. */
  constructor(private readonly outer: Owner | undefined) {}

  isWithin(other: Owner): boolean {
    return this === other || !!this.outer?.isWithin(other);
  }

  /** Whether work that uses its beans can no longer count on them, since it or an outer one has disposed some. */
  get hasLostBeans(): boolean {
    return this.hasDisposedBean || !!this.outer?.hasLostBeans;
  }

  protected takeDuties(): Duties {
    return (this.duties ??= { held: new Set(), pending: new Set(), dependents: new Set() });
  }

  pending(): Pending[] {
    return [...(this.duties?.pending ?? [])];
  }

  /** Has closing wait for something, until that settles. */
  waitFor(work: Pending & { readonly promise: Promise<unknown> }): void {
    const { pending } = this.takeDuties();
    const done = (): boolean => pending.delete(work);
    pending.add(work);
    work.promise.then(done, done);
  }

  /** Gives the function that takes the dependent off again. */
  addDependent(dependent: Dependent): () => void {
    const { dependents } = this.takeDuties();
    dependents.add(dependent);
    return () => dependents.delete(dependent);
  }

  keep(held: Held): void {
    if (this.phase === 'closed') this.discard([held]);
    else this.takeDuties().held.add(held);
  }

  /** Disposes, last first, instances that nobody will get. With no caller to throw to, a failure is logged. */
  discard(instances: readonly Held[]): Promise<void> {
    for (const held of instances) this.duties?.held.delete(held);
    const promise = disposeAll(instances).then((problems) => {
      for (const { code, message } of problems) console.error(`${code}: ${message}`);
    });
    this.waitFor({ promise });
    return promise;
  }

  /**
   * Disposes everything, dependents first, and gives what went wrong. Only the first call does anything. `arrange`
   * may put the instances in a better order than that of their making.
   */
  async releaseAll(ending: Ending, arrange?: (instances: Held[]) => void): Promise<Problem[]> {
    if (this.phase !== 'open') return [];
    this.phase = 'closing';
    const { held, pending, dependents } = this.takeDuties();
    const problems: Problem[] = [];

    for (const dependent of [...dependents].reverse()) {
      await dependent(ending).catch((error: BeanbootError) => problems.push(...error.problems));
    }
    if (pending.size && ending !== 'timed out') await drain(pending);
    // More may arrive while these are disposed.
    while (held.size) {
      const instances = [...held];
      held.clear();
      arrange?.(instances);
      this.hasDisposedBean ||= instances.some(({ node }) => node.bean);
      problems.push(...(await disposeAll(instances)));
    }
    this.phase = 'closed';
    return problems;
  }
}

async function disposeAll(instances: readonly Held[]): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const held of instances.toReversed()) {
    const problem = await held.dispose();
    if (problem) problems.push(problem);
  }
  return problems;
}

async function drain(pending: ReadonlySet<Pending>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const tooLate = new Promise((resolve) => (timer = setTimeout(resolve, GRACE_MS, 'too late')));
  // Iterating a set also meets what is added on the way.
  for (const { promise } of pending) {
    if ((await Promise.race([promise?.catch(() => {}), tooLate])) === 'too late') break;
  }
  clearTimeout(timer);
}
