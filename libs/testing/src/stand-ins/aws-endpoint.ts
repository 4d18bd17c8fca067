import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import { describeError } from '#environment';
import type { Input, Reply } from './dynamodb/dynalite.js';
import { listenOnLoopback, type Listening } from './loopback.js';

const REFUSAL = 'NoStandIn';

/** An endpoint for AWS clients. It hands DynamoDB's calls to `callDynamo`, and says why it refuses all others. */
export function serveAwsEndpoint(
  callDynamo: (operation: string, input: Input) => Promise<Reply>,
  say: (line: string) => void,
): Promise<Listening> {
  async function answerTo(incoming: IncomingMessage): Promise<Reply> {
    const [api, operation = ''] = String(incoming.headers['x-amz-target']).split('.');
    if (api === 'DynamoDB_20120810') return callDynamo(operation, (await json(incoming)) as Input);
    const line =
      `A call to ${serviceOf(incoming)} was refused, as it has no stand-in. Give it an endpoint, replace its bean, ` +
      'or let it reach your account with beanboot dev --aws.';
    say(line);
    throw new Error(line);
  }

  const server = createServer((incoming, response) => {
    answerTo(incoming).then(
      ({ status, body }) => sendJson(response, status, body),
      (error) => refuse(incoming.resume(), response, describeError(error)),
    );
  });
  return listenOnLoopback(server);
}

function serviceOf({ headers }: IncomingMessage): string {
  return /\/([\w-]+)\/aws4_request/.exec(headers.authorization ?? '')?.[1] ?? 'AWS';
}

/** A client shows the message only if the error is in its own service's protocol. */
function refuse(incoming: IncomingMessage, response: ServerResponse, message: string): void {
  const text = message.replace(/[&<>]/g, (it) => `&#${it.charCodeAt(0)};`);
  const error = `<Error><Code>${REFUSAL}</Code><Message>${text}</Message></Error>`;
  const sendXml = (body: string): void => void response.writeHead(400, { 'content-type': 'text/xml' }).end(body);
  if (serviceOf(incoming) === 's3') sendXml(error);
  else if (incoming.headers['content-type']?.includes('urlencoded')) sendXml(`<ErrorResponse>${error}</ErrorResponse>`);
  else sendJson(response, 400, { __type: REFUSAL, message });
}

function sendJson(response: ServerResponse, status: number, body: object): void {
  response.writeHead(status, { 'content-type': 'application/x-amz-json-1.0' }).end(JSON.stringify(body));
}
