import type pg from 'pg';

/** A live connection answers in milliseconds. One that was dropped on the way may never answer. */
const CHECK_TIMEOUT_MS = 1000;

/** A frozen Lambda hears nothing of a connection that is dropped, so one that has been idle is tested before use. */
export class IdleCheck {
  readonly #idleSince = new WeakMap<pg.PoolClient, number>();
  /** When the last check began that got no answer. What was idle then is not worth another wait. */
  #lastSilence = -Infinity;

  constructor(private readonly checkAfter: number) {}

  noteIdle(client: pg.PoolClient): void {
    this.#idleSince.set(client, Date.now());
  }

  async isAlive(client: pg.PoolClient): Promise<boolean> {
    const since = this.#idleSince.get(client);
    const began = Date.now();
    if (since === undefined) return true;
    if (since <= this.#lastSilence) return false;
    if (began - since < this.checkAfter) return true;

    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<'silent'>((resolve) => (timer = setTimeout(resolve, CHECK_TIMEOUT_MS, 'silent')));
    const answer = client.query('select 1').then(
      () => 'alive',
      () => 'dead',
    );
    const result = await Promise.race([answer, silence]);
    clearTimeout(timer);
    if (result === 'silent') this.#lastSilence = Math.max(this.#lastSilence, began);
    return result === 'alive';
  }
}
