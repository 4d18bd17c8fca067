import type { Readable } from 'node:stream';
import type { AwsError } from '../transport/aws-error.js';
import { call, checkedKey, type Site } from './site.js';
import type { StoredFile } from './types.js';

/** An object up to this size is read at once, which frees its connection. */
const SMALL_BYTES = 256 * 1024;

/** A larger one keeps its connection this long for a reader. A later reader asks for it again. */
const PATIENCE_MS = 200;

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export async function get(site: Site, key: string): Promise<StoredFile | undefined> {
  const Key = checkedKey(key, site);
  const signal = site.signal();
  const found = await call(site, 'GetObject', { Key }).catch(absentOrThrow);
  if (!found) return;
  const { ContentLength, ContentType: contentType, ETag } = found;
  const body = found.Body as Readable;

  if (ContentLength === undefined || ContentLength <= SMALL_BYTES) {
    const bytes = await collect(reading(body, signal));
    return fileOf(bytes.length, contentType, async () => [bytes.slice()]);
  }

  let unread: Readable | undefined = body;
  const drop = (): void => {
    unread?.destroy();
    unread = undefined;
  };
  body.on('error', drop);
  const timer = setTimeout(drop, PATIENCE_MS).unref();
  return fileOf(ContentLength, contentType, async () => {
    const first = unread;
    unread = undefined;
    clearTimeout(timer);
    if (first && !first.destroyed) return reading(first, signal);
    const again = await call(site, 'GetObject', { Key, IfMatch: ETag }).catch(changedOrThrow);
    return reading(again.Body as Readable, site.signal());
  });
}

function absentOrThrow(error: AwsError): undefined {
  if (error.name === 'NoSuchKey') return;
  if (error.name === 'AccessDenied')
    error.message += ' Without s3:ListBucket on the bucket, S3 says this of an absent key too.';
  throw error;
}

function changedOrThrow(error: AwsError): never {
  if (error.name === 'PreconditionFailed') error.message = 'The object has been replaced since get(). Get it again.';
  throw error;
}

async function* reading(body: Readable, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
  const giveUp = (): unknown => body.destroy(signal?.reason);
  signal?.addEventListener('abort', giveUp);
  try {
    signal?.throwIfAborted();
    yield* body;
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    signal?.removeEventListener('abort', giveUp);
    body.destroy();
  }
}

function fileOf(size: number, contentType: string | undefined, open: () => Promise<Chunks>): StoredFile {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield* await open();
  }
  return {
    size,
    contentType,
    bytes: () => collect(chunks()),
    text: async () => new TextDecoder().decode(await collect(chunks())),
    stream: () => process.getBuiltinModule('stream/web').ReadableStream.from(chunks()) as ReadableStream<Uint8Array>,
  };
}

async function collect(chunks: AsyncIterable<Uint8Array>): Promise<Uint8Array<ArrayBuffer>> {
  const all: Uint8Array[] = [];
  for await (const chunk of chunks) all.push(chunk);
  // A small Buffer would share its memory with others.
  const bytes = new Uint8Array(all.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const chunk of all) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}
