import { invalidValue } from '../errors.js';
import { unlessAborted } from '../unit-signal.js';

/** S3 takes 10,000 parts of 5 MiB or more. Doubling after every thousand leaves room for terabytes. */
const FIRST_PART_BYTES = 8 * 2 ** 20;
const PARTS_OF_ONE_SIZE = 1000;

export interface Part {
  readonly bytes: Uint8Array;
  readonly number: number;
  readonly isLast: boolean;
}

/** Cuts content into parts as it comes. There is at least one. */
export async function* partsOf(content: unknown, signal: AbortSignal | undefined): AsyncGenerator<Part> {
  let held: Uint8Array[] = [];
  let heldBytes = 0;
  let number = 1;
  for await (let chunk of chunksOf(content, signal)) {
    while (chunk.length) {
      const room = FIRST_PART_BYTES * 2 ** Math.floor((number - 1) / PARTS_OF_ONE_SIZE) - heldBytes;
      if (room) {
        // It is a copy, as a source may reuse its buffer.
        held.push(new Uint8Array(chunk.subarray(0, room)));
        heldBytes += Math.min(room, chunk.length);
        chunk = chunk.subarray(room);
      } else {
        const bytes = Buffer.concat(held);
        [held, heldBytes] = [[], 0];
        yield { bytes, number: number++, isLast: false };
      }
    }
  }
  yield { bytes: Buffer.concat(held), number, isLast: true };
}

async function* chunksOf(content: unknown, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
  const isBlob = typeof Reflect.get(Object(content), 'arrayBuffer') === 'function' && 'stream' in Object(content);
  const stream: AsyncIterable<unknown> = isBlob ? (content as Blob).stream() : Object(content);
  if (!(Symbol.asyncIterator in stream)) return yield bytesOf(content);

  const iterator = stream[Symbol.asyncIterator]();
  try {
    for (let next; !(next = await unlessAborted(iterator.next(), signal)).done;) yield bytesOf(next.value);
  } finally {
    // A source that has stalled would never answer this.
    iterator.return?.().catch(() => {});
  }
}

function bytesOf(given: unknown): Uint8Array {
  if (typeof given === 'string') return Buffer.from(given);
  if (ArrayBuffer.isView(given)) return new Uint8Array(given.buffer, given.byteOffset, given.byteLength);
  if (process.getBuiltinModule('util').types.isAnyArrayBuffer(given)) return new Uint8Array(given);
  throw invalidValue(
    "An object's content has to be text, bytes, a Blob, or a stream of text or bytes. For JSON, use JSON.stringify.",
  );
}
