import type pg from 'pg';

type Callback = (error: Error | undefined, client?: pg.PoolClient, release?: (error?: Error) => void) => void;

/**
 * Makes a pool survive connections that are dropped while idle. A frozen Lambda hears nothing of that until it next
 * uses one, so a connection that has been idle for a while is tested first, and replaced if it fails.
 */
export function checkIdleConnections(pool: pg.Pool, checkAfter: number, timeout: number): void {
  const idleSince = new WeakMap<pg.PoolClient, number>();
  // Without listeners, a dropped connection would end the process. The pool discards it, and a query gets its own error.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', () => {}));

  const connectUnchecked = pool.connect.bind(pool) as () => Promise<pg.PoolClient>;
  /** Notes when the client is given back, of which a pool from before pg 8.10 tells nobody. */
  async function connect(): Promise<pg.PoolClient> {
    const client = await connectUnchecked();
    const { release } = client;
    client.release = (error) => {
      idleSince.set(client, Date.now());
      release(error);
    };
    return client;
  }
  async function connectChecked(): Promise<pg.PoolClient> {
    for (;;) {
      const client = await connect();
      const since = idleSince.get(client);
      if (since === undefined || Date.now() - since < checkAfter) return client;
      try {
        await client.query({ text: 'select 1', query_timeout: timeout } as pg.QueryConfig);
        return client;
      } catch (error) {
        client.release(error as Error);
      }
    }
  }

  // `pool.query` connects with a callback, and everything else with a promise.
  pool.connect = ((callback?: Callback) =>
    callback
      ? void connectChecked().then((client) => callback(undefined, client, client.release), callback)
      : connectChecked()) as pg.Pool['connect'];
}
