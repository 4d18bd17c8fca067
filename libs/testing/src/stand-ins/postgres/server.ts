import { createServer, type Socket } from 'node:net';
import { listenOnLoopback, type Listening } from '../loopback.js';
import { leavesIdle, messagesFrom, SYNC, withStatementPrefix } from './messages.js';

export const PGLITE = '@electric-sql/pglite';

export interface PgliteLibrary {
  readonly PGlite: { create(): Promise<Database> };
}

interface Database {
  execProtocolRaw(message: Uint8Array): Promise<Uint8Array>;
  exec(statement: string): Promise<unknown>;
  close(): Promise<void>;
}

/**
 * Serves PGlite over TCP. It has one session, so a connection keeps that from the start of a statement or a transaction
 * to its end. pglite-socket takes turns by the message, which lets two queries at once run each other's statement.
 */
export async function servePostgres({ PGlite }: PgliteLibrary): Promise<Listening> {
  const database = await PGlite.create();
  let lastTurn = Promise.resolve();
  let connections = 0;

  /** Waits for the session, and gives the function that hands it on. */
  function takeTurn(): Promise<() => void> {
    const before = lastTurn;
    return new Promise((take) => {
      lastTurn = new Promise((handOn) => void before.then(() => take(handOn)));
    });
  }

  async function serve(socket: Socket): Promise<void> {
    const prefix = `${++connections}:`;
    let handOn: (() => void) | undefined;
    try {
      for await (const message of messagesFrom(socket)) {
        handOn ??= await takeTurn();
        if (socket.destroyed) break;
        const reply = await database.execProtocolRaw(withStatementPrefix(message, prefix));
        // PGlite reuses the memory of a reply.
        socket.write(Buffer.from(reply));
        if (!leavesIdle(message, reply)) continue;
        handOn();
        handOn = undefined;
      }
    } finally {
      socket.destroy();
      if (handOn) await abandonWork(database).finally(handOn);
    }
  }

  const listening = await listenOnLoopback(
    // A connection that breaks is the client's to report.
    createServer({ noDelay: true }, (socket) => void serve(socket.on('error', () => {})).catch(() => {})),
  );
  return {
    port: listening.port,
    async close() {
      await listening.close();
      await takeTurn();
      await database.close();
    },
  };
}

async function abandonWork(database: Database): Promise<void> {
  await database.execProtocolRaw(SYNC);
  await database.exec('ROLLBACK');
}
