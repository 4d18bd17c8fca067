import { createRequire, register } from 'node:module';
import { fileURLToPath } from 'node:url';
import { MessageChannel } from 'node:worker_threads';
import { OWN_FOLDER } from '../../own-folder.js';
import type { ServerFunctions } from '../protocol.js';

const HOOKS = `
let port;
export const initialize = (data) => void (port = data.port);
export async function resolve(specifier, context, next) {
  const found = await next(specifier, context);
  if (found.url.startsWith('file:')) port.postMessage([specifier, found.url]);
  return found;
}`;

/** These are slow to load, and it makes no difference to them when they are. */
const SAFE_TO_LOAD_AHEAD = /^(@aws-sdk\/|(beanboot|hono|kysely|pg|pino|valibot|zod)($|\/))/;

const isOwnCode = (path: string): boolean =>
  !/[\\/]node_modules[\\/]/.test(path) && !path.startsWith(`${OWN_FOLDER}/dist/`);

/** Tells the server of each import from now on, as it may lead out of the root, into a workspace's library. */
export function noteImports(server: ServerFunctions): void {
  const { port1, port2 } = new MessageChannel();
  port1.on('message', ([specifier, url]: [string, string]) => {
    const path = fileURLToPath(url);
    if (isOwnCode(path)) server.noteFile(path);
    else if (SAFE_TO_LOAD_AHEAD.test(specifier)) server.noteLibrary(url);
  });
  register(`data:text/javascript,${encodeURIComponent(HOOKS)}`, { data: { port: port2 }, transferList: [port2] });
}

/** `require` goes past the hooks. */
export function noteRequiredFiles(server: ServerFunctions): void {
  for (const path of Object.keys(createRequire(import.meta.url).cache).filter(isOwnCode)) server.noteFile(path);
}
