import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Hono } from 'hono';
import { maskedIn } from '#context';
import type { Context, Scope } from 'beanboot';
import { RequestId } from '../logging/types.js';
import { notInstalled } from '../not-installed.js';
import type { HttpServer } from './types.js';

/** How long closing lets requests finish before it cuts their connections. */
const DRAIN_MS = 5000;

/** Serves the app with a request scope for each request, which lasts until the whole reply is sent. */
export async function listen(
  app: Hono,
  context: Context,
  { host, port }: { readonly host: string; readonly port: number },
): Promise<HttpServer & AsyncDisposable> {
  const { getRequestListener } = await import('@hono/node-server').catch(notInstalled);
  const answer = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  const server: Server = process.getBuiltinModule('http').createServer((request, response) => {
    const scope = scopeIn(context);
    if (!scope) return void response.writeHead(503, { connection: 'close' }).end();
    const sent = new Promise((resolve) => response.once('close', resolve));
    Promise.allSettled([scope.run(() => answer(request, response)), sent])
      .then(() => scope.close())
      .catch((error) => console.error(maskedIn(context, error)));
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

/** There is none once the context has begun to close, which is before the server does. */
function scopeIn(context: Context): Scope | undefined {
  try {
    return context.openScope([[RequestId, crypto.randomUUID()]]);
  } catch {
    return undefined;
  }
}
