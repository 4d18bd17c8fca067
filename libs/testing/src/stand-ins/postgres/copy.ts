// PGlite cannot wait for the rows of a COPY FROM STDIN: without them, it spins for ever. So they go in with the statement.
import type { Socket } from 'node:net';
import { messageOf, type Message } from './messages.js';

const COPY_IN = /^\s*copy\s[^;']*\sfrom\s+stdin\b/i;

export interface Request extends Message {
  /** What PGlite is to get along with it. */
  readonly followers: readonly Uint8Array[];
  /** The part of PGlite's reply that the client has not had yet. */
  unheardOf(reply: Uint8Array): Uint8Array;
}

/** Asks a client for the rows of a copy, and gives its statement when all have come. */
export async function* withWholeCopies(messages: AsyncIterable<Message>, socket: Socket): AsyncGenerator<Request> {
  // Outside a copy, PostgreSQL ignores this.
  const refusal = messageOf('f', 'the stand-in takes it only at the start of a query without parameters\0');
  let statement: Message | undefined;
  let rows: Buffer[] = [];

  for await (const message of messages) {
    const { type, bytes } = message;
    if (statement) {
      rows.push(bytes);
      if (type === 'd' || type === 'H') continue;
      yield { ...statement, followers: [...rows, refusal], unheardOf: withoutInvitation };
      [statement, rows] = [undefined, []];
    } else if (type === 'Q' && COPY_IN.test(bytes.toString('utf8', 5))) {
      statement = message;
      socket.write(messageOf('G', '\0\0\0'));
    } else {
      yield { ...message, followers: type === 'Q' || type === 'E' ? [refusal] : [], unheardOf: (reply) => reply };
    }
  }
}

function withoutInvitation(reply: Uint8Array): Uint8Array {
  const bytes = Buffer.from(reply);
  return bytes.toString('latin1', 0, 1) === 'G' ? bytes.subarray(1 + bytes.readInt32BE(1)) : bytes;
}
