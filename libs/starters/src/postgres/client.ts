import type pg from 'pg';

/** The code with which a request to cancel begins. */
const CANCEL_REQUEST = 80_877_102;
const CANCEL_TIMEOUT_MS = 2000;

/** pg's client, made with the options of the moment. */
export function clientClass(Client: typeof pg.Client, currentOptions: () => pg.ClientConfig): typeof pg.Client {
  return class extends Client {
    constructor() {
      super(currentOptions());
      // Without a listener, a dropped connection would end the process. A query gets its own error.
      this.on('error', () => {});
      this.query = withCallersScope(this.query);
    }

    /** An older pg waits for the end of a socket that has ended already, and its pool waits with it. */
    override end(): Promise<void>;
    override end(callback: (error: Error) => void): void;
    override end(callback?: (error: Error) => void): Promise<void> | void {
      if (!this.connection.stream.destroyed) return callback ? super.end(callback) : super.end();
      super.end(() => {});
      return callback ? process.nextTick(callback) : Promise.resolve();
    }
  };
}

/** pg calls back in the async context of whoever opened the connection, which may be that of another invocation. */
function withCallersScope(query: pg.Client['query']): pg.Client['query'] {
  const { AsyncResource } = process.getBuiltinModule('async_hooks');
  return function (this: pg.Client, ...given: unknown[]): unknown {
    const bound = given.map((it) => (typeof it === 'function' ? AsyncResource.bind(it as () => void) : it));
    return Reflect.apply(query, this, bound);
  } as pg.Client['query'];
}

/** Closes a connection without a goodbye, which a dead one would never answer. */
export function destroyConnection(client: pg.PoolClient): void {
  (client as unknown as pg.Client).connection.stream.destroy();
}

/** Asks the server to stop a client's statement. It would not notice that the client is gone, and go on to commit. */
export function cancelStatement(client: pg.PoolClient): void {
  const { host, port, processID, secretKey } = client as unknown as pg.Client &
    Partial<Record<'processID' | 'secretKey', number>>;
  if (!processID || typeof secretKey !== 'number') return;
  const request = Buffer.alloc(16);
  [request.length, CANCEL_REQUEST, processID, secretKey].forEach((value, at) =>
    request.writeInt32BE(value | 0, at * 4),
  );

  const net = process.getBuiltinModule('net');
  const socket = host.startsWith('/') ? net.connect(`${host}/.s.PGSQL.${port}`) : net.connect(port, host);
  socket.setTimeout(CANCEL_TIMEOUT_MS, () => socket.destroy());
  socket
    .on('error', () => {})
    .unref()
    .end(request)
    .resume();
}
