import type { IncomingMessage, ServerResponse } from 'node:http';
import { decode } from '#boot';
import { describeError, didYouMean } from '#environment';
import { toHtml } from '../graph/html.js';
import { callFunction, readBody } from './calls.js';
import { dashboard } from './pages/dashboard.js';
import type { ContextView, Failed, Started } from './protocol.js';
import { isFromHere, Refusal, send } from './responses.js';
import type { Service } from './service.js';

export const OWN_PATH = '/_beanboot';

const EMPTY_GRAPH = { nodes: [], edges: [], problems: [] };

/** The page about the service, what that page loads, and the way in for events. */
export async function serveOwnPath(
  service: Service,
  incoming: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (!isFromHere(incoming))
    throw new Refusal(403, `${OWN_PATH} answers only at 127.0.0.1 or localhost, and to no other site.`);
  const { pathname, searchParams } = new URL(incoming.url ?? '', 'http://127.0.0.1');
  const path = pathname.slice(OWN_PATH.length).replace(/\/$/, '');
  const shown = Number(searchParams.get('context')) || 0;

  if (path.startsWith('/invoke/'))
    return invoke(service, decodeURIComponent(path.slice('/invoke/'.length)), incoming, response);
  if (path === '/version') return announceVersions(service, response);
  if (path === '/graph')
    return send(response, 200, 'text/html', toHtml((await lookAt(service)).views[shown]?.graph ?? EMPTY_GRAPH));
  if (path)
    throw new Refusal(404, `There is nothing here. Open ${OWN_PATH}, or POST an event to ${OWN_PATH}/invoke/NAME.`);
  const { status, views } = await lookAt(service);
  send(
    response,
    200,
    'text/html',
    dashboard({ file: service.launch.file, status, views, shown, version: service.version }),
  );
}

async function lookAt(service: Service): Promise<{ readonly status: Started | Failed; readonly views: ContextView[] }> {
  const run = await service.current();
  return 'fault' in run ? { status: run, views: [] } : { status: run.status, views: await run.runtime.describe() };
}

async function invoke(
  service: Service,
  name: string,
  incoming: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (incoming.method !== 'POST') throw new Refusal(405, 'POST the event here, as JSON.');
  const result = await callFunction(service, eventIn(await readBody(incoming)), ({ handlers }) => {
    if (handlers.includes(name)) return name;
    throw new Refusal(404, `${service.launch.file} exports no function ${name}.${didYouMean(name, handlers)}`);
  });
  if (!('fault' in result)) return send(response, 200, 'application/json', `${result.json}\n`);
  const { errorType, errorMessage } = result.fault;
  send(response, result.status, 'application/json', `${JSON.stringify({ errorType, errorMessage }, undefined, 2)}\n`);
}

/** As on Lambda, no payload is an empty object. */
function eventIn(body: Buffer): unknown {
  try {
    return JSON.parse(decode('The event', body).text.trim() || '{}');
  } catch (error) {
    throw new Refusal(400, `The event is not JSON: ${describeError(error)}`);
  }
}

/** Server-sent events: the version now, and again after each start. */
function announceVersions(service: Service, response: ServerResponse): void {
  const announce = (): void => void response.write(`retry: 500\ndata: ${service.version}\n\n`);
  response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
  response.once('close', () => service.off('status', announce));
  service.on('status', announce);
  announce();
}
