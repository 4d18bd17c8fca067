import { AsyncStore } from '#environment';
import type { AmbientState, Ambient, Build, Request } from './build.js';
import type { Owner } from './owner.js';

/** Follows code through all that it awaits. */
export class AsyncAmbient implements Ambient {
  private readonly store = new AsyncStore<AmbientState>();

  get current(): AmbientState | undefined {
    return this.store.current;
  }

  inRequest<T>(request: Request, work: () => T): T {
    return this.store.run({ request }, work);
  }

  forBuild<T>(build: Build, work: () => T): T {
    const bean = build.partOf ?? build;
    const around = bean.node.scope === 'singleton' && this.current;
    return around ? this.store.run({ ...around, singleton: bean }, work) : work();
  }

  async asDisposer(owner: Owner, work: () => unknown): Promise<void> {
    const disposal = { owner, isRunning: true };
    try {
      await this.store.run({ ...this.current, disposals: [...(this.current?.disposals ?? []), disposal] }, work);
    } finally {
      disposal.isRunning = false;
    }
  }

  isDisposerWithin(owner: Owner): boolean {
    return !!this.current?.disposals?.some((it) => it.isRunning && it.owner.isWithin(owner));
  }

  end(): void {
    this.store.end();
  }
}
