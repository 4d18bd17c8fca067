import type pg from 'pg';
import { cancelStatement, clientClass, destroyConnection } from './client.js';
import type { Connector } from './connector.js';
import { IdleCheck } from './idle-check.js';
import type { PostgresSettings } from './settings.js';
import { Turns } from './turns.js';

type Callback = (error: Error | undefined, client?: pg.PoolClient, release?: (error?: Error) => void) => void;

/** Gives the signal that the current unit of work is abandoned, if there is one. */
type CurrentSignal = () => AbortSignal | undefined;

/** pg's pool, with a `connect` that holds up under load, a freeze, a deadline and a rotated password. */
export function createPool(
  library: typeof pg,
  settings: PostgresSettings,
  connector: Connector,
  currentSignal: CurrentSignal,
): pg.Pool {
  // Given to the pool, this timeout would also count the wait for a free connection.
  const connecting = { connectionTimeoutMillis: settings.connectTimeout, keepAlive: true };
  const pool = new library.Pool({
    ...connector.address,
    Client: clientClass(library.Client, () => ({ ...connector.address, ...connecting })),
    max: settings.maxConnections,
    idleTimeoutMillis: settings.idleTimeout,
    // Before 8.7, a client cannot do that.
    allowExitOnIdle: 'unref' in library.Client.prototype,
  });
  // It has discarded the idle connection that it tells of.
  pool.on('error', () => {});

  const checkout = new Checkout(pool, settings, connector);
  // `pool.query` connects with a callback, and everything else with a promise.
  pool.connect = ((callback?: Callback) => {
    const acquiring = checkout.acquire(currentSignal());
    return callback
      ? void acquiring.then((client) => callback(undefined, client, client.release), callback)
      : acquiring;
  }) as pg.Pool['connect'];
  return Object.defineProperty(pool, 'waitingCount', { get: () => checkout.turns.waitingCount });
}

class Checkout {
  /** Callers wait here and not in the pool, which cannot take one out of its queue again. */
  readonly turns: Turns;
  readonly #idle: IdleCheck;
  readonly #connect: () => Promise<pg.PoolClient>;

  constructor(
    private readonly pool: pg.Pool,
    private readonly settings: PostgresSettings,
    private readonly connector: Connector,
  ) {
    this.turns = new Turns(pool.options.max);
    this.#idle = new IdleCheck(settings.checkAfter);
    this.#connect = pool.connect.bind(pool);
  }

  async acquire(abandoned: AbortSignal | undefined): Promise<pg.PoolClient> {
    await this.turns.take(abandoned, this.settings.waitTimeout);
    const client = await this.#liveClient(abandoned).catch((error: unknown) => {
      this.turns.giveBack();
      throw error;
    });
    this.#watch(client, abandoned);
    if (!abandoned?.aborted) return client;
    client.release();
    throw abandoned.reason;
  }

  async #liveClient(abandoned: AbortSignal | undefined): Promise<pg.PoolClient> {
    for (;;) {
      // Its turn may have come from work that was abandoned together with it.
      abandoned?.throwIfAborted();
      if (!this.pool.idleCount) await this.connector.freshen();
      const client = await this.connector.connect(this.#connect);
      if (await this.#idle.isAlive(client)) return client;
      destroyConnection(client);
      client.release(true);
    }
  }

  /** Hears when the client is given back, and takes it back itself if its work is abandoned. */
  #watch(client: pg.PoolClient, abandoned: AbortSignal | undefined): void {
    const { release } = client;
    let isTakenBack = false;
    const takeBack = (): void => {
      cancelStatement(client);
      destroyConnection(client);
      giveBack(true);
      isTakenBack = true;
    };
    const giveBack: pg.PoolClient['release'] = (error) => {
      // Abandoned work still gives back what it no longer has.
      if (isTakenBack) return;
      this.#idle.noteIdle(client);
      // This throws if it has been given back before.
      release(error);
      abandoned?.removeEventListener('abort', takeBack);
      this.turns.giveBack();
    };
    client.release = giveBack;
    abandoned?.addEventListener('abort', takeBack);
  }
}
