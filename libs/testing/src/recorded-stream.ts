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
  #hasWritten = false;
  /** The runtime's hook, by its own name. As there, `end` does not call it, so a reply with no `write` loses its head. */
  _onBeforeFirstWrite?: (write: (chunk: string | Uint8Array) => void) => void;

  /** As on Lambda, what is neither text nor bytes is written as JSON. */
  override write(chunk: unknown, ...rest: unknown[]): boolean {
    if (!this.#hasWritten) this._onBeforeFirstWrite?.((head) => super.write(head));
    this.#hasWritten = true;
    const data = typeof chunk === 'string' || ArrayBuffer.isView(chunk) ? chunk : JSON.stringify(chunk);
    return super.write(data, ...(rest as []));
  }

  setContentType(contentType: string): void {
    if (this.#hasWritten) {
      throw Object.assign(new Error('The content type cannot be set after the first write.'), {
        name: 'Runtime.InvalidStreamingOperation',
      });
    }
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
    const end =
      contentType.endsWith('http-integration-response') && this.#hasWritten ? all.indexOf(Buffer.alloc(8)) : -1;
    const bytes = end < 0 ? all : all.subarray(end + 8);
    return { contentType, ...(end >= 0 && JSON.parse(all.toString('utf8', 0, end))), body: bytes.toString(), bytes };
  }
}
