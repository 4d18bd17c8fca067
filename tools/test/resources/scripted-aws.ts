import { onTestFinished } from 'vitest';
import { httpServer } from '../servers.js';

export const ADDRESSES = {
  'orders.table': 'orders',
  'incoming.queue': 'https://sqs.us-east-1.amazonaws.com/123456789012/incoming',
  'placed.topic': 'arn:aws:sns:us-east-1:123456789012:placed',
  'events.bus': 'events',
  'files.bucket': 'files',
};

/** A reply that refuses a call. */
export const refusal =
  (name, status = 400, { headers, ...more } = {}) =>
  (response) =>
    response
      .writeHead(status, { 'x-amzn-requestid': 'request-1', ...headers })
      .end(JSON.stringify({ __type: `com.amazon#${name}`, message: 'No.', ...more }));

export const reset = (response) => response.socket.resetAndDestroy();
export const stall = () => {};

/**
 * A server that keeps each call, and lasts as long as the test. `answer` is a list of replies, or a function of the
 * call. A reply is JSON, or a function that writes it. Without one, the call succeeds.
 */
export async function scriptedAws(answer = []) {
  const calls = [];
  const server = await httpServer((request, body, response) => {
    const { headers, url, method, socket } = request;
    const isForm = headers['content-type']?.includes('urlencoded');
    const input = isForm ? Object.fromEntries(new URLSearchParams(body)) : headers['x-amz-target'] && JSON.parse(body);
    const call = {
      operation: input?.Action ?? headers['x-amz-target']?.split('.')[1],
      input,
      body,
      headers,
      url,
      method,
      socket,
    };
    calls.push(call);
    const reply = Array.isArray(answer) ? answer[calls.length - 1] : answer(call, calls.length - 1);
    if (typeof reply === 'function') reply(response);
    else if (isForm)
      response.end(
        `<${call.operation}Response><${call.operation}Result>${reply ?? ''}</${call.operation}Result></${call.operation}Response>`,
      );
    else response.end(call.operation ? JSON.stringify(reply ?? {}) : reply);
  });
  onTestFinished(server.stop);
  return { url: server.url, calls, properties: { ...ADDRESSES, 'aws.endpoint': server.url } };
}
