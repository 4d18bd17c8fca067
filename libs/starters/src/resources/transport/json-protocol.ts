import type { Protocol } from './service.js';

/** `target` is what comes before an operation's name, such as `AmazonSQS`. */
export function jsonProtocol(version: '1.0' | '1.1', target: string, headers: Record<string, string> = {}): Protocol {
  return {
    request: (operation, input) => ({
      headers: {
        'content-type': `application/x-amz-json-${version}`,
        'x-amz-target': `${target}.${operation}`,
        ...headers,
      },
      body: JSON.stringify(input),
    }),
    output: (text) => (text ? { ...JSON.parse(text) } : {}),
    refusal(text, { 'x-amzn-errortype': inHeader }) {
      const { __type, code, message, Message, CancellationReasons, Item } = objectIn(text);
      const name = String(inHeader ?? __type ?? code ?? '')
        .replace(/[,:].*/s, '')
        .replace(/.*#/s, '');
      return {
        name: name || undefined,
        message: (message ?? Message) as string | undefined,
        details: { ...(!!CancellationReasons && { CancellationReasons }), ...(!!Item && { Item }) },
      };
    },
  };
}

/** A proxy's error is no JSON. */
function objectIn(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}
