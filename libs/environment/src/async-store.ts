import type { AsyncLocalStorage } from 'node:async_hooks';

/**
 * A value that follows code through all that it awaits. Before version 24, Node hangs that value on every promise and
 * socket, where a log would print it and the masking of an error would search it. So it is kept inside a function.
 */
export class AsyncStore<T> {
  /** It slows each `await`, so it is made when it is first needed. */
  private storage: AsyncLocalStorage<() => T> | undefined;

  get current(): T | undefined {
    return this.storage?.getStore()?.();
  }

  run<R>(value: T, work: () => R): R {
    this.storage ??= new (process.getBuiltinModule('async_hooks').AsyncLocalStorage)();
    return this.storage.run(() => value, work);
  }

  end(): void {
    this.storage?.disable();
  }
}
