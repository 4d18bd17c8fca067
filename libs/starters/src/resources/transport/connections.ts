import type { Agent, ClientRequest, IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http';
import { AGENT_OPTIONS, type Watcher } from '../../aws/timeouts.js';

export interface Outgoing {
  readonly method: 'GET' | 'POST';
  readonly url: URL;
  readonly headers: OutgoingHttpHeaders;
  readonly body?: string;
}

export interface Reply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly text: string;
}

/** The error of a request that went out on a kept-alive socket, and was reset at once. */
export interface StaleSocketError extends Error {
  readonly wasStale?: boolean;
}

/** A frozen process does not hear that a connection was dropped, and a NAT gateway may drop one without a word. */
const MAX_IDLE_MS = 30_000;

/** A dead socket is reset within a round trip. After a longer wait, the service has had the request. */
const MAX_STALE_MS = 250;

/** Kept-alive connections, and the requests that go over them. */
export class Connections {
  private readonly agents = new Map<string, Agent>();
  /** By the wall clock, which goes on during a freeze. */
  private readonly idleSince = new WeakMap<object, number>();

  constructor(private readonly watch: Watcher | undefined) {}

  async exchange({ method, url, headers, body }: Outgoing, signal: AbortSignal | undefined): Promise<Reply> {
    const library = url.protocol === 'https:' ? process.getBuiltinModule('https') : process.getBuiltinModule('http');
    const agent = this.agents.get(url.protocol) ?? new library.Agent(AGENT_OPTIONS);
    this.agents.set(url.protocol, agent);
    this.dropIdle(agent, Date.now() - MAX_IDLE_MS);

    const request = library.request(url, { method, headers, agent });
    request.once('socket', (socket) => {
      this.watch?.(request, socket);
      request.once('close', () => this.idleSince.set(socket, Date.now()));
    });
    const began = Date.now();
    try {
      return await replyTo(request, body, signal);
    } catch (error) {
      if (!request.reusedSocket || Reflect.get(request, 'res')) throw error;
      // The others were idle through the same freeze.
      this.dropIdle(agent, Infinity);
      const isCutOff = ['ECONNRESET', 'EPIPE'].includes((error as NodeJS.ErrnoException)?.code ?? '');
      throw isCutOff && Date.now() - began < MAX_STALE_MS ? Object.assign(error as Error, { wasStale: true }) : error;
    }
  }

  close(): void {
    for (const agent of this.agents.values()) agent.destroy();
  }

  private dropIdle(agent: Agent, since: number): void {
    for (const socket of Object.values(agent.freeSockets).flatMap((sockets) => sockets ?? [])) {
      if ((this.idleSince.get(socket) ?? Date.now()) <= since) socket.destroy();
    }
  }
}

/** Sends a request, and reads its whole reply. */
export function replyTo(request: ClientRequest, body: string | undefined, signal?: AbortSignal): Promise<Reply> {
  return new Promise((resolve, reject) => {
    // A request that waits for a socket would not report its end until it has one.
    const giveUp = (): void => {
      reject(signal?.reason);
      request.destroy();
    };
    signal?.addEventListener('abort', giveUp);
    request.on('close', () => signal?.removeEventListener('abort', giveUp));
    request.on('error', reject);
    request.on('response', (response) => {
      const chunks: Buffer[] = [];
      const { statusCode: status = 0, headers } = response;
      response.on('error', reject);
      response.on('data', (chunk: Buffer) => chunks.push(chunk));
      response.on('end', () => resolve({ status, headers, text: Buffer.concat(chunks).toString() }));
    });
    request.end(body);
  });
}
