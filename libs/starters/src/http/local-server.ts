import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Hono } from 'hono';
import type { Pipeline } from 'beanboot/starter-kit';
import { notInstalled } from '../not-installed.js';
import { inRequestUnit } from './request-unit.js';
import type { HttpServer } from './types.js';

/** How long closing lets requests finish before it cuts their connections. */
const DRAIN_MS = 5000;

/** Serves the app with a unit of work for each request, which lasts until the whole reply is sent. */
export async function listen(
  app: Hono,
  pipeline: Pipeline,
  { host, port }: { readonly host: string; readonly port: number },
): Promise<HttpServer & AsyncDisposable> {
  const { getRequestListener } = await import('@hono/node-server').catch(notInstalled);
  const server: Server = process.getBuiltinModule('http').createServer((incoming, outgoing) => {
    const sent = new Promise((resolve) => outgoing.once('close', resolve));
    let hasBegun = false;
    inRequestUnit(pipeline, (respond) => {
      hasBegun = true;
      const answer = getRequestListener(
        (request, env) =>
          respond(request, (given) => app.fetch(given, env)).catch((error) => {
            pipeline.logError(error);
            return new Response('Internal Server Error', { status: 500 });
          }),
        { overrideGlobalObjects: false },
      );
      return Promise.allSettled([answer(incoming, outgoing), sent]);
    }).catch((error) => {
      // There is no scope once the context has begun to close, which is before the server does.
      if (hasBegun) pipeline.logError(error);
      else outgoing.writeHead(503, { connection: 'close' }).end();
    });
  });
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, host, resolve));

  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async [Symbol.asyncDispose]() {
      const sweep = setInterval(() => server.closeIdleConnections(), 50);
      const cut = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(sweep);
      clearTimeout(cut);
    },
  };
}
