import { BeanbootError, type Problem } from '#environment';
import type { Bean } from '../plan/bean.js';
import type { Plan } from '../plan/plan.js';
import type { Build } from './build.js';
import { dispose, disposerOf } from './dispose.js';

/** How long closing waits for builds under way, so that they are disposed in order. Later ones go as they arrive. */
const GRACE_MS = 1000;

interface Closable {
  close(): Promise<unknown>;
}

export function closedError(bean: Bean): BeanbootError {
  return new BeanbootError('WRONG_STATE', `${bean.name} is out of reach: its scope or context is closed.`);
}

/** Answers for the disposal of instances: a context's singletons, or a request's beans. */
export class Owner {
  /** Nothing new is built once closing begins, and nothing is served once it ends. */
  closing = false;
  closed = false;
  /** Builds under way. */
  declare pending?: Set<Build>;
  /** Instances to dispose, in the order in which they were finished. */
  declare protected kept?: Build[];
  /** Scopes and child contexts that must close first. */
  declare private dependents?: Set<Closable>;
  declare private detach?: () => void;

  constructor(readonly plan: Plan) {}

  /** Has `other` close `closable` first, unless this owner is done by then. */
  attach(other: Owner, closable: Closable): void {
    const dependents = (other.dependents ??= new Set()).add(closable);
    this.detach = () => dependents.delete(closable);
  }

  /** Called before it is given anything to answer for. */
  hold(): Set<Build> {
    return (this.pending ??= new Set());
  }

  keep(build: Build): void {
    // Singletons are kept anyway, so whether one needs disposing can wait until then.
    if (build.bean.definition.scope !== 'singleton') {
      if (!disposerOf(build)) return;
      this.hold();
    }
    if (this.closed) this.discard(build);
    else (this.kept ??= []).push(build);
  }

  /** Disposes an instance that nobody will get. With no caller to throw to, a failure is logged. */
  discard(build: Build): void {
    const pending = this.hold();
    const disposal = { ...build };
    disposal.promise = dispose(build).then((problem) => {
      if (problem) console.error(`${problem.code}: ${problem.message}`);
      pending.delete(disposal);
    });
    pending.add(disposal);
  }

  /** Disposes everything, dependents first, and gives what went wrong. Only the first call does anything. */
  async release(hurried?: boolean): Promise<Problem[]> {
    const problems: Problem[] = [];
    if (this.closing) return problems;
    this.closing = true;
    for (const dependent of [...(this.dependents ?? [])].reverse()) {
      await dependent.close().catch((error: BeanbootError) => problems.push(...error.problems));
    }
    if (this.pending?.size && !hurried) await drain(this.pending);
    if (this.kept?.[1]) this.plan.arrange?.(this.kept);
    for (let build; (build = this.kept?.pop());) {
      const problem = await dispose(build);
      if (problem) problems.push(problem);
    }
    this.closed = true;
    this.detach?.();
    return problems;
  }
}

async function drain(pending: Set<Build>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<true>((resolve) => (timer = setTimeout(resolve, GRACE_MS, true)));
  // Iterating a set also meets what is added on the way.
  for (const { promise } of pending) if ((await Promise.race([promise!.catch(() => {}), late])) === true) break;
  clearTimeout(timer);
}
