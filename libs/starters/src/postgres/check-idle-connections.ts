import type pg from 'pg';

type Callback = (error: Error | undefined, client?: pg.PoolClient, release?: (error?: Error) => void) => void;

/**
 * Makes a pool survive connections that are dropped while idle. A frozen Lambda hears nothing of that until it next
 * uses one, so a connection that has been idle for a while is tested first, and replaced if it fails.
 */
export function checkIdleConnections(pool: pg.Pool, checkAfter: number, timeout: number): void {
  const idleSince = new WeakMap<pg.PoolClient, number>();
  pool.on('release', (_, client) => idleSince.set(client, Date.now()));
  // Without listeners, a dropped connection would end the process. The pool discards it, and a query gets its own error.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', () => {}));

  const connect = pool.connect.bind(pool) as () => Promise<pg.PoolClient>;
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
