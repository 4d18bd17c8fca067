import { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';

/** What a streaming handler wrote. The status, headers and cookies are there if it sent an HTTP head. */
export interface StreamedReply {
  readonly contentType: string;
  readonly statusCode?: number;
  readonly headers?: Record<string, string>;
  readonly cookies?: string[];
  /** The body as UTF-8, and as it was written. */
  readonly body: string;
  readonly bytes: Uint8Array;
}

export class RecordedStream extends Writable {
  readonly #chunks: Buffer[] = [];
  #contentType = 'application/octet-stream';

  setContentType(contentType: string): void {
    this.#contentType = contentType;
  }

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    this.#chunks.push(chunk);
    done();
  }

  async reply(): Promise<StreamedReply> {
    await finished(this);
    const all = Buffer.concat(this.#chunks);
    const contentType = this.#contentType;
    const end = contentType.endsWith('http-integration-response') ? all.indexOf(Buffer.alloc(8)) : -1;
    const bytes = end < 0 ? all : all.subarray(end + 8);
    return { contentType, ...(end >= 0 && JSON.parse(all.toString('utf8', 0, end))), body: bytes.toString(), bytes };
  }
}
