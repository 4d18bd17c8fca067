import type { IncomingMessage } from 'node:http';
import { MAX_EVENT_BYTES } from '../load/read-event.js';
import { print } from '../terminal.js';
import { failed, type Failed, type Replied, type Started } from './protocol.js';
import { Refusal } from './responses.js';
import type { Service } from './service.js';

/** A failure, with the HTTP status that says of which kind it is. */
export type FailedCall = Failed & { readonly status: number };

const tooLarge = (): Refusal => new Refusal(413, 'The event is larger than the 6 MB that Lambda takes.');

export function readBody(incoming: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    if (Number(incoming.headers['content-length']) > MAX_EVENT_BYTES) reject(tooLarge());
    // The rest is read and dropped, as a client that is still sending would not hear the refusal.
    incoming.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > MAX_EVENT_BYTES) reject(tooLarge());
      else chunks.push(chunk);
    });
    incoming.on('end', () => resolve(Buffer.concat(chunks))).on('error', reject);
  });
}

/** Calls the export that `choose` names, within Lambda's limits on the sizes of events and replies. */
export async function callFunction(
  service: Service,
  event: unknown,
  choose: (started: Started) => string,
): Promise<Replied | FailedCall> {
  const json = JSON.stringify(event);
  if (Buffer.byteLength(json) > MAX_EVENT_BYTES) throw tooLarge();
  const run = await service.forCall();
  if ('fault' in run) return { ...run, status: 503 };
  if ('fault' in run.status) return { ...run.status, status: 503 };

  const name = choose(run.status);
  const result = await run.runtime.invoke(name, JSON.parse(json));
  if ('fault' in result) return { ...result, status: result.fault.errorType === 'Sandbox.Timedout' ? 504 : 502 };
  if (result.bytes || Buffer.byteLength(result.json) <= MAX_EVENT_BYTES) return result;

  const text = `The reply of ${name} is larger than the 6 MB that Lambda allows. Send less, or stream it.`;
  print(`- ${text}`);
  return { ...failed('Function.ResponseSizeTooLarge', text), status: 502 };
}
