import { createServer, request as send } from 'node:http';
import { buffer } from 'node:stream/consumers';

const STALLED = ['GetItem', 'BatchWriteItem', 'SendMessage', 'Publish', 'PutEvents'];

/**
 * Stands in front of a server. The first calls of each operation are throttled, reset and, for some, never answered.
 * Of every batch with several entries it refuses the first. `faults` counts what it has done.
 */
export async function unrulyProxy(target) {
  const calls = new Map();
  const faults = { throttled: 0, reset: 0, stalled: 0, refused: 0 };

  const server = createServer(async (request, response) => {
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;
    const operation = operationOf(request, body);
    const count = calls.set(operation, (calls.get(operation) ?? 0) + 1).get(operation);
    const fault = operation && ['throttled', 'reset', STALLED.includes(operation) && 'stalled'][count - 1];
    if (fault) faults[fault]++;
    if (fault === 'throttled') return throttle(operation, response);
    if (fault === 'reset') return void request.socket.resetAndDestroy();
    if (fault === 'stalled') return;

    const part = REFUSALS[operation]?.(body.toString());
    if (part) faults.refused++;
    const sent = part ? Buffer.from(part.body) : body;
    const headers = { ...request.headers, 'content-length': sent.length };
    delete headers.expect;
    const { hostname, port } = new URL(target);
    send({ hostname, port, method: request.method, path: request.url, headers, agent: false }, async (reply) => {
      const text = await buffer(reply);
      const { connection, 'x-amz-crc32': crc, 'transfer-encoding': coding, ...kept } = reply.headers;
      const answer = Buffer.from(part && reply.statusCode === 200 ? part.mend(text.toString()) : text);
      response.writeHead(reply.statusCode, { ...kept, 'content-length': answer.length }).end(answer);
    }).end(sent);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, faults, stop };
}

/** A presigned URL has none, as its client does not retry. */
function operationOf({ headers, method }, body) {
  if (headers['x-amz-target']) return headers['x-amz-target'].split('.')[1];
  if (headers.authorization?.includes('/sns/')) return new URLSearchParams(body.toString()).get('Action');
  return headers.authorization && `S3 ${method}`;
}

function throttle(operation, response) {
  if (operation.startsWith('S3')) response.writeHead(503).end('<Error><Code>SlowDown</Code></Error>');
  else if (operation.startsWith('Publish'))
    response.writeHead(429).end('<ErrorResponse><Error><Code>Throttled</Code></Error></ErrorResponse>');
  else response.writeHead(400).end('{"__type":"x#ThrottlingException"}');
}

/** Takes the first of a JSON request's entries out, and has `tell` add it to the reply. */
const withoutFirst = (entriesOf, tell) => (text) => {
  const input = JSON.parse(text);
  const entries = entriesOf(input);
  if (entries.length < 2) return;
  const first = entries.shift();
  return {
    body: JSON.stringify(input),
    mend: (reply) => JSON.stringify(tell(JSON.parse(reply), first, Object.keys(input.RequestItems ?? {})[0])),
  };
};

const REFUSALS = {
  BatchWriteItem: withoutFirst(
    (input) => Object.values(input.RequestItems)[0],
    (reply, first, table) => ({ ...reply, UnprocessedItems: { [table]: [first] } }),
  ),
  BatchGetItem: withoutFirst(
    (input) => Object.values(input.RequestItems)[0].Keys,
    (reply, first, table) => ({ ...reply, UnprocessedKeys: { [table]: { Keys: [first] } } }),
  ),
  SendMessageBatch: withoutFirst(
    (input) => input.Entries,
    (reply, { Id }) => ({ ...reply, Failed: [{ Id, Code: 'InternalError', SenderFault: false }] }),
  ),
  PutEvents: withoutFirst(
    (input) => input.Entries,
    (reply) => ({ FailedEntryCount: 1, Entries: [{ ErrorCode: 'ThrottlingException' }, ...reply.Entries] }),
  ),
  PublishBatch(text) {
    const form = [...new URLSearchParams(text)];
    if (!form.some(([name]) => name.includes('.member.2.'))) return;
    const rest = form
      .filter(([name]) => !name.includes('.member.1.'))
      .map(([name, value]) => [name.replace(/(?<=\.member\.)\d+/, (at) => at - 1), value]);
    const failed =
      '<Failed><member><Id>0</Id><Code>InternalError</Code><SenderFault>false</SenderFault></member></Failed>';
    return {
      body: String(new URLSearchParams(rest)),
      mend: (reply) =>
        reply.replace(/<Failed ?\/>|<Failed>\s*<\/Failed>/, '').replace('</PublishBatchResult>', `${failed}$&`),
    };
  },
};
