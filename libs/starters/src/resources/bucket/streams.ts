// A stream gives its content once. Read again, it looks like an empty one, and would replace the object.
import type { Readable } from 'node:stream';
import { invalidValue } from '../errors.js';

/** Those that an upload has been given. A generator does not tell whether it has been read. */
const claimed = /* @__PURE__ */ new WeakSet<object>();

type Stream = Partial<Readable & ReadableStream & AsyncIterator<unknown>>;

export function claim(content: unknown): void {
  const stream: Stream = Object(content);
  const isWeb = !!stream.getReader;
  if (!isWeb && !stream.pipe && !stream.next) return;
  const isUsed = isWeb
    ? process.getBuiltinModule('stream').Readable.isDisturbed(stream as never)
    : stream.readableEnded;
  if (isUsed || claimed.has(stream))
    throw invalidValue(
      'This stream has been read already, and cannot give its content again. Open a new one, or pass bytes.',
    );
  claimed.add(stream);
}

/** A stream holds its file or socket until it is told. Nobody is left to hear of its errors. */
export function release(content: unknown): void {
  const stream: Stream = Object(content);
  if (stream.pipe) stream.on?.('error', () => {}).destroy();
  else if (!stream.locked) stream.cancel?.().catch(() => {});
}
