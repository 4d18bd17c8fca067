import type { Writable } from 'node:stream';

/** The stream that Lambda hands to a streaming handler. It is the runtime's HTTP request, and only nearly a `Writable`. */
export interface ResponseStream extends Writable {
  setContentType(contentType: string): void;
  /** @deprecated Lambda's stream lacks it. Give the encoding to `write`. */
  setDefaultEncoding(encoding: BufferEncoding): this;
}

/** Calls `write`, and waits until the stream has ended. It rejects if the stream breaks. */
export async function untilEnded(stream: Writable, write: () => unknown): Promise<void> {
  const ended = endOf(stream);
  await write();
  const broken = await ended;
  if (broken) throw broken;
}

/** Resolves when nothing more will be written: to the error, if that is why. */
function endOf(stream: Writable): Promise<Error | undefined> {
  return new Promise((resolve) => {
    if (stream.writableFinished || stream.destroyed) resolve(stream.errored ?? undefined);
    stream.on('error', resolve);
    stream.once('finish', () => resolve(undefined));
    stream.once('close', () => resolve(undefined));
  });
}

export interface HttpMetadata {
  readonly statusCode: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly cookies?: readonly string[];
}

/**
 * Sends the status and headers of a streamed HTTP reply, at once. The runtime's `HttpResponseStream.from` holds them
 * back until the first `write`, and so loses them when there is only an `end(body)`.
 */
export function writeHttpHead(stream: ResponseStream, metadata: HttpMetadata): void {
  stream.setContentType('application/vnd.awslambda.http-integration-response');
  stream.write(JSON.stringify(metadata) + '\0'.repeat(8));
}

/** Sends what a handler that does not stream would have returned, and ends the stream. */
export function writeReply(stream: ResponseStream, reply: unknown): void {
  const { statusCode, headers, multiValueHeaders, cookies, body, isBase64Encoded } = Object(reply);
  if (typeof statusCode === 'number') {
    const head = { statusCode, headers, multiValueHeaders, cookies };
    writeHttpHead(stream, head);
    stream.end(isBase64Encoded ? Buffer.from(body ?? '', 'base64') : contentOf(body));
  } else {
    stream.end(contentOf(reply));
  }
}

function contentOf(value: unknown): string | Uint8Array | undefined {
  return typeof value === 'string' || value instanceof Uint8Array ? value : JSON.stringify(value);
}
