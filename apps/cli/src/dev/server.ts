import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { describeError } from '#environment';
import { print } from '../terminal.js';
import { callFunction, readBody } from './calls.js';
import { eventOf, sendReply } from './function-url.js';
import { OWN_PATH, serveOwnPath } from './own-paths.js';
import { failed } from './protocol.js';
import { Refusal, sendFault, sendText } from './responses.js';
import type { Service } from './service.js';

export interface DevServer {
  readonly url: string;
  close(): void;
}

export async function serve(service: Service, port: number): Promise<DevServer> {
  const server = createServer((incoming, response) => {
    const isOwn = new RegExp(`^${OWN_PATH}($|[/?])`).test(incoming.url ?? '');
    (isOwn ? serveOwnPath : serveHttpHandler)(service, incoming, response).catch((error) => {
      if (response.headersSent) response.destroy();
      else sendText(response, error instanceof Refusal ? error.status : 500, describeError(error));
    });
  });
  await new Promise<void>((resolve, reject) => {
    server.once('error', (error: NodeJS.ErrnoException) => {
      const why = error.code === 'EADDRINUSE' ? 'is in use' : `cannot be used (${error.code})`;
      reject(new Error(`Port ${port} ${why}. Give another with --port, or --port 0 for any that is free.`));
    });
    server.listen(port, '127.0.0.1', resolve);
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}

async function serveHttpHandler(service: Service, incoming: IncomingMessage, response: ServerResponse): Promise<void> {
  const began = performance.now();
  response.once('finish', () => {
    // A query may hold a token.
    const path = incoming.url?.replace(/\?.*/s, '');
    print(`${incoming.method} ${path} ${response.statusCode}, ${Math.round(performance.now() - began)} ms`);
  });

  const event = eventOf(incoming, await readBody(incoming));
  const result = await callFunction(service, event, ({ httpHandler }) => {
    if (httpHandler) return httpHandler;
    const { file } = service.launch;
    throw new Refusal(
      404,
      `${file} exports no httpHandler(). Name the export that serves HTTP, as ${file}#name. Events for the others can be sent from ${OWN_PATH}.`,
    );
  });
  if ('fault' in result) return sendFault(response, result, service.version);
  try {
    sendReply(response, result);
  } catch (error) {
    for (const name of response.getHeaderNames()) response.removeHeader(name);
    const malformed = failed(
      'Runtime.MalformedReply',
      `The handler's reply is no HTTP response: ${describeError(error)}`,
    );
    print(`- ${malformed.fault.text}`);
    sendFault(response, { ...malformed, status: 502 }, service.version);
  }
}
