// The SDK's own timeouts count the wait for a free socket, and stop at the headers of a reply. These are kept by the
// agent instead, which knows when a request has its socket and when it is done with it.
import type { Agent, ClientRequest, IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';

export interface Timeouts {
  readonly connectTimeout: number | undefined;
  readonly requestTimeout: number | undefined;
}

/** What the request timeout limits: the whole of an attempt, or the time in which nothing is sent or received. */
export type Limit = 'total' | 'silence';

export interface Agents {
  readonly httpAgent: Agent;
  readonly httpsAgent: Agent;
}

/** As the SDK makes its own. */
export const AGENT_OPTIONS = { keepAlive: true, maxSockets: 50 };

/** The most that a timer can wait. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/** There are none unless a timeout is set. */
export function agentsWith(timeouts: Timeouts, limit: Limit): Agents | undefined {
  const watch = watcherFor(timeouts, limit);
  return (
    watch && {
      httpAgent: watching(new (process.getBuiltinModule('http').Agent)(AGENT_OPTIONS), watch),
      httpsAgent: watching(new (process.getBuiltinModule('https').Agent)(AGENT_OPTIONS), watch),
    }
  );
}

/** Keeps the timeouts of a request, from the moment that it has its socket. */
export type Watcher = (request: ClientRequest, socket: Socket) => void;

export function watcherFor(timeouts: Timeouts, limit: Limit): Watcher | undefined {
  const [connect, whole] = [timeouts.connectTimeout, timeouts.requestTimeout].map((ms = 0) =>
    ms > MAX_TIMEOUT_MS ? 0 : ms,
  );
  if (!connect && !whole) return;

  return (request, socket) => {
    if (connect && socket.connecting) limitConnecting(request, socket, connect);
    if (whole) (limit === 'total' ? limitTotal : limitSilence)(request, socket, whole);
  };
}

/** `addRequest` is how Node hands a request to its agent. */
function watching(agent: Agent, watch: Watcher): Agent {
  const add: (request: ClientRequest, ...rest: unknown[]) => void = Reflect.get(agent, 'addRequest');
  return Object.assign(agent, {
    addRequest(request: ClientRequest, ...rest: unknown[]): void {
      request.once('socket', (socket) => watch(request, socket));
      add.call(agent, request, ...rest);
    },
  });
}

function limitConnecting(request: ClientRequest, socket: Socket, ms: number): void {
  const timer = setTimeout(() => request.destroy(timeout(`There was no connection after ${ms} ms`, 'connect')), ms);
  const stop = (): void => clearTimeout(timer);
  socket.once('encrypted' in socket ? 'secureConnect' : 'connect', stop);
  request.once('close', stop);
}

function limitTotal(request: ClientRequest, _: Socket, ms: number): void {
  let reply: IncomingMessage | undefined;
  const timer = setTimeout(() => {
    if (!reply?.complete) (reply ?? request).destroy(timeout(`There was no whole reply after ${ms} ms`, 'request'));
  }, ms);
  request.once('response', (response) => (reply = response));
  request.once('close', () => clearTimeout(timer));
}

function limitSilence(request: ClientRequest, socket: Socket, ms: number): void {
  let reply: IncomingMessage | undefined;
  const onSilence = (): void => {
    if (reply?.complete) return;
    if (reply && !isBeingRead(reply)) socket.setTimeout(ms);
    else (reply ?? request).destroy(timeout(`Nothing was sent or received for ${ms} ms`, 'request'));
  };
  socket.setTimeout(ms).on('timeout', onSilence);
  request.once('response', (response) => (reply = response));
  request.once('close', () => socket.off('timeout', onSilence));
}

/** If not, it is the reader who is slow, and not the service. One who has yet to begin would also miss the error. */
function isBeingRead(reply: IncomingMessage): boolean {
  const hasReader = reply.readableFlowing || reply.listenerCount('readable') > 0;
  return hasReader && reply.readableLength < reply.readableHighWaterMark;
}

/** The SDK retries an error of this name. */
function timeout(what: string, setting: 'connect' | 'request'): Error {
  const error = new Error(`${what}. If that can be right, raise aws.${setting}-timeout.`);
  return Object.assign(error, { name: 'TimeoutError', code: 'ETIMEDOUT' });
}
