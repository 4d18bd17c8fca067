// The little of PostgreSQL's wire protocol that it takes to share one session among connections.
import type { Socket } from 'node:net';

/** The first messages of a connection have no type, but one of these codes after their length. */
const CANCEL = 80877102;
const ENCRYPTION_REQUESTS = [80877103, 80877104];

/** PostgreSQL's own limits. */
const MAX_FIRST_BYTES = 10_000;
const MAX_BYTES = 2 ** 30;

export interface Message {
  /** The protocol's letter for it, such as `Q` for a simple query, or `startup`. */
  readonly type: string;
  readonly bytes: Buffer;
}

/** What a client sends, up to its goodbye. A request for encryption is declined on the way. */
export async function* messagesFrom(socket: Socket): AsyncGenerator<Message> {
  let unread = Buffer.alloc(0);
  let hasBegun = false;
  for await (const chunk of socket) {
    unread = Buffer.concat([unread, chunk]);
    while (unread.length >= (hasBegun ? 5 : 8)) {
      const length = hasBegun ? 1 + unread.readInt32BE(1) : unread.readInt32BE(0);
      if (length < (hasBegun ? 5 : 8) || length > (hasBegun ? MAX_BYTES : MAX_FIRST_BYTES)) return;
      if (unread.length < length) break;
      const bytes = unread.subarray(0, length);
      unread = unread.subarray(length);

      const type: string = hasBegun ? bytes.toString('latin1', 0, 1) : 'startup';
      const code = hasBegun ? 0 : bytes.readInt32BE(4);
      if (type === 'X' || code === CANCEL) return;
      if (ENCRYPTION_REQUESTS.includes(code)) socket.write('N');
      else {
        hasBegun = true;
        yield { type, bytes };
      }
    }
  }
}

export function messageOf(type: string, body = ''): Buffer {
  const bytes = Buffer.from(`${type}size${body}`);
  bytes.writeInt32BE(bytes.length - 1, 1);
  return bytes;
}

/** Whether the session is between statements and outside a transaction, once it has given this reply. */
export function leavesIdle({ type }: Message, reply: Uint8Array): boolean {
  return ['startup', 'Q', 'S'].includes(type) && Buffer.from(reply.subarray(-6)).toString() === 'Z\0\0\0\x05I';
}

/** Puts a prefix before the name of a prepared statement, so that each connection has names of its own. */
export function withStatementPrefix(message: Message, prefix: string): Buffer {
  const { bytes } = message;
  const at = placeOfStatementName(message);
  if (at === undefined || !bytes[at]) return bytes;
  const renamed = Buffer.concat([bytes.subarray(0, at), Buffer.from(prefix), bytes.subarray(at)]);
  renamed.writeInt32BE(renamed.length - 1, 1);
  return renamed;
}

function placeOfStatementName({ type, bytes }: Message): number | undefined {
  const BODY = 5;
  if (type === 'P') return BODY;
  // A Bind names its portal first. A Describe or a Close says which of the two it names.
  if (type === 'B') return bytes.indexOf(0, BODY) + 1;
  if ((type === 'D' || type === 'C') && bytes.toString('latin1', BODY, BODY + 1) === 'S') return BODY + 1;
}
