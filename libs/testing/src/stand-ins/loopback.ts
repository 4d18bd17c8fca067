import type { AddressInfo, Server, Socket } from 'node:net';

export interface Listening {
  readonly port: number;
  /** Cuts its connections too. */
  close(): Promise<void>;
}

/** Listens on a free port of 127.0.0.1, without keeping the process alive. */
export async function listenOnLoopback(server: Server): Promise<Listening> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.unref().on('close', () => sockets.delete(socket))));
  await new Promise<void>((resolve, reject) => server.unref().once('error', reject).listen(0, '127.0.0.1', resolve));
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      for (const socket of sockets) socket.destroy();
      return new Promise((resolve) => server.close(() => resolve()));
    },
  };
}
