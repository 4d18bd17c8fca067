/** Lets so many callers go at once, and the others in the order in which they came. */
export class Turns {
  readonly #waiting = new Set<() => void>();
  #free: number;

  constructor(count: number) {
    this.#free = count;
  }

  get waitingCount(): number {
    return this.#waiting.size;
  }

  /** Waits for a turn, which the caller must give back, unless the signal fires or the time is up first. */
  async take(signal: AbortSignal | undefined, timeout: number | undefined): Promise<void> {
    signal?.throwIfAborted();
    if (this.#free > 0) return void this.#free--;

    await new Promise<void>((resolve, reject) => {
      const leave = (): void => {
        this.#waiting.delete(go);
        clearTimeout(timer);
        signal?.removeEventListener('abort', onAbort);
      };
      const go = (): void => (leave(), resolve());
      const onAbort = (): void => (leave(), reject(signal?.reason));
      const onTimeout = (): void => {
        leave();
        reject(
          new Error(
            `No connection was free after ${timeout} ms. Raise postgres.max-connections, or hold them less long.`,
          ),
        );
      };
      const timer = timeout ? setTimeout(onTimeout, timeout) : undefined;
      signal?.addEventListener('abort', onAbort);
      this.#waiting.add(go);
    });
  }

  giveBack(): void {
    const [next] = this.#waiting;
    if (next) next();
    else this.#free++;
  }
}
