import { httpServer } from './servers.js';

/** A stand-in for Secrets Manager that gives `secret`, whatever is asked for. A test may replace that. */
export async function secretServer(secret) {
  const state = { secret, calls: 0 };
  const server = await httpServer((_request, _body, response) => {
    state.calls++;
    response.writeHead(200, { 'content-type': 'application/x-amz-json-1.1' });
    response.end(JSON.stringify({ SecretString: JSON.stringify(state.secret) }));
  });
  return Object.assign(state, server);
}
