import type { AsyncLocalStorage } from 'node:async_hooks';
import type { AmbientState, Ambient, Build, Request } from './build.js';
import type { Owner } from './owner.js';

/** Follows code through all that it awaits. Node's storage slows each `await`, so it is made when it is first needed. */
export class AsyncAmbient implements Ambient {
  private storage: AsyncLocalStorage<AmbientState> | undefined;

  get current(): AmbientState | undefined {
    return this.storage?.getStore();
  }

  inRequest<T>(request: Request, work: () => T): T {
    return this.run({ request }, work);
  }

  forBuild<T>(build: Build, work: () => T): T {
    const bean = build.partOf ?? build;
    const around = bean.node.scope === 'singleton' && this.current;
    return around ? this.run({ ...around, singleton: bean }, work) : work();
  }

  async asDisposer(owner: Owner, work: () => unknown): Promise<void> {
    const disposal = { owner, isRunning: true };
    try {
      await this.run({ ...this.current, disposals: [...(this.current?.disposals ?? []), disposal] }, work);
    } finally {
      disposal.isRunning = false;
    }
  }

  isDisposerWithin(owner: Owner): boolean {
    return !!this.current?.disposals?.some((it) => it.isRunning && it.owner.isWithin(owner));
  }

  end(): void {
    this.storage?.disable();
  }

  private run<T>(state: AmbientState, work: () => T): T {
    this.storage ??= new (process.getBuiltinModule('async_hooks').AsyncLocalStorage)();
    return this.storage.run(state, work);
  }
}
