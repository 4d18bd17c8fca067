import type { Connection } from 'pg';
import type Cursor from 'pg-cursor';

/** pg-cursor's class, if that is installed. Only `.stream()` needs it, and says so if it is missing. */
export async function loadCursor(): Promise<typeof Cursor | undefined> {
  const library = await import('pg-cursor').catch(() => undefined);
  return library && closingWithItsSocket(library.default);
}

/** On a lost connection, `close` would wait for the server for ever, and Kysely would never give the client back. */
function closingWithItsSocket(Base: typeof Cursor): typeof Cursor {
  return class<Row> extends Base<Row> {
    override close(): Promise<void>;
    override close(callback: (error: Error) => void): undefined;
    override close(callback?: (error: Error) => void): Promise<void> | undefined {
      if (callback) return super.close(callback);
      const socket = (Reflect.get(this, 'connection') as Connection | null)?.stream;
      if (socket?.destroyed) return Promise.resolve();
      return new Promise((resolve) => {
        const done = (): void => {
          socket?.off('close', done);
          resolve();
        };
        socket?.once('close', done);
        super.close(done);
      });
    }
  };
}
