import type { IncomingMessage, ServerResponse } from 'node:http';
import { faultPage } from './pages/fault-page.js';
import type { Failed } from './protocol.js';

/** A request that the server will not serve, and why. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/**
 * Whether a request is from a program on this machine, or from a page that this server served. Another site's page
 * can reach 127.0.0.1 too, but the browser then gives that site's name as the origin, or as the host.
 */
export function isFromHere({ headers: { host = '', origin } }: IncomingMessage): boolean {
  return /^(127\.0\.0\.1|([\w.-]+\.)?localhost)(:\d+)?$/i.test(host) && (!origin || origin === `http://${host}`);
}

export function send(response: ServerResponse, status: number, type: string, body: string): void {
  response
    .writeHead(status, {
      'content-type': `${type}; charset=utf-8`,
      'cache-control': 'no-store',
      'x-content-type-options': 'nosniff',
      'x-frame-options': 'SAMEORIGIN',
    })
    .end(body);
}

export function sendText(response: ServerResponse, status: number, text: string): void {
  send(response, status, 'text/plain', `${text}\n`);
}

/** A browser gets a page that reloads itself once the files are of another version. */
export function sendFault(
  response: ServerResponse,
  { fault, status }: Failed & { readonly status: number },
  version: number,
): void {
  if (!isFromHere(response.req)) return sendText(response, status, 'The service failed. The terminal says why.');
  if (!response.req.headers.accept?.includes('text/html')) return sendText(response, status, fault.text);
  send(
    response,
    status,
    'text/html',
    faultPage(status === 503 ? 'The service did not start' : 'The handler failed', fault, version),
  );
}
