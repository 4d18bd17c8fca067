import type { Dependency } from 'beanboot';
import { rehearsal } from 'beanboot/starter-kit';
import { replyTo, type Outgoing, type Reply } from './connections.js';
import { jsonProtocol } from './json-protocol.js';
import { LightTransport } from './light.js';
import type { Service } from './service.js';

const REPLY = 'HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n{}';

/** Takes a call through a transport of its own, which signs with made-up credentials and has no network. */
export const TransportRehearsal: Dependency = /* @__PURE__ */ rehearsal('transport', async () => {
  // From now on, newer versions of Node read the root certificates on another thread.
  const tls = process.getBuiltinModule('tls');
  const unset = { region: undefined, endpoint: undefined, connectTimeout: undefined, requestTimeout: undefined };
  const transport = new LightTransport({ ...unset, maxAttempts: 1 }, undefined, {
    exchange: answerInMemory,
    close() {},
  });
  const service = { id: 'DynamoDB', signingName: 'dynamodb', protocol: jsonProtocol('1.0', 'Rehearsal') } as Service;
  const settings = { region: 'us-east-1', endpoint: 'http://rehearsal.invalid', fakeSignature: true };
  await transport.senderTo({ service, address: 'rehearsal', settings })('Rehearse', {}, new AbortController().signal);

  process.getBuiltinModule('https');
  new tls.TLSSocket(undefined as never, { secureContext: tls.createSecureContext() }).destroy();
});

/** Mocks and tracers replace `http.request`, and must not see this. */
async function answerInMemory({ method, headers, body }: Outgoing, signal: AbortSignal | undefined): Promise<Reply> {
  const { Agent, ClientRequest } = process.getBuiltinModule('http');
  const socket = new (process.getBuiltinModule('stream').Duplex)({
    read() {},
    write: (_chunk, _encoding, done) => done(),
  });
  const agent = Object.assign(new Agent(), { createConnection: () => socket });
  const reply = replyTo(new ClientRequest({ method, headers, agent }), body, signal);
  socket.push(REPLY);
  return reply.finally(() => agent.destroy());
}
