import { createServer, type Socket } from 'node:net';
import { listenOnLoopback, type Listening } from '../loopback.js';
import { withWholeCopies } from './copy.js';
import { leavesIdle, messageOf, messagesFrom, withStatementPrefix } from './messages.js';
import type { Session } from './session.js';

/**
 * Serves PGlite over TCP. It has one session, so a connection keeps that from the start of a statement or a transaction
 * to its end. pglite-socket takes turns by the message, which lets two queries at once run each other's statement.
 */
export async function servePostgres(session: Session): Promise<Listening> {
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
      for await (const message of withWholeCopies(messagesFrom(socket), socket)) {
        handOn ??= await takeTurn();
        if (socket.destroyed) break;
        const reply = await session.send(Buffer.concat([withStatementPrefix(message, prefix), ...message.followers]));
        socket.write(message.unheardOf(reply));
        if (!leavesIdle(message, reply)) continue;
        handOn();
        handOn = undefined;
      }
    } finally {
      socket.destroy();
      if (handOn) await abandonWork(session).finally(handOn);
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
      await session.close();
    },
  };
}

async function abandonWork(session: Session): Promise<void> {
  await session.send(messageOf('S'));
  await session.send(messageOf('Q', 'ROLLBACK\0'));
}
