import type { Token } from 'beanboot';
import type { Feed } from 'beanboot/starter-kit';
import type { Listing } from '../pages.js';
import type { Duration } from '../seconds.js';

/** Text, bytes, a `Blob`, or a stream of Node's or of the web's. `null` is a request's empty body. */
export type Content =
  null | string | Uint8Array | ArrayBuffer | Blob | AsyncIterable<Uint8Array | string> | ReadableStream<Uint8Array>;

/** `Uint8Array<ArrayBuffer>`, in a spelling that TypeScript knew before 5.7. */
type Bytes = ReturnType<Uint8Array['slice']>;

/** An object of a bucket. Its content may be read more than once, or not at all. */
export interface StoredFile {
  readonly size: number;
  readonly contentType: string | undefined;
  text(): Promise<string>;
  bytes(): Promise<Bytes>;
  stream(): ReadableStream<Uint8Array>;
}

export interface ListedFile {
  readonly key: string;
  readonly size: number;
  readonly modified: Date;
}

export interface UrlOptions {
  /** Seconds, or text such as `'5m'`. The default is 15 minutes, and the most 7 days. It ends with its credentials too. */
  readonly expiresIn?: Duration;
}

/** What `.read` gives. */
export interface BucketReader {
  /** Its name on AWS. */
  readonly name: string;
  get(key: string): Promise<StoredFile | undefined>;
  /** In the order of their keys. */
  list(options?: { readonly prefix?: string }): Listing<ListedFile>;
  /** A URL with which anyone can `GET` the object. */
  downloadUrl(key: string, options?: UrlOptions): Promise<string>;
}

/** What `.write` gives. */
export interface BucketWriter {
  /** Its name on AWS. */
  readonly name: string;
  /** A stream may have any length, known or not. If it fails, nothing is stored. */
  put(key: string, content: Content, options?: { readonly contentType?: string }): Promise<void>;
  /** An object that is absent counts as deleted. */
  delete(key: string): Promise<void>;
  /** A URL to which anyone can `PUT` the object. With `contentType`, they have to send that. */
  uploadUrl(key: string, options?: UrlOptions & { readonly contentType?: string }): Promise<string>;
}

export interface Bucket extends BucketReader, BucketWriter {}

/** What a handler gets from a bucket. Events may come twice, and in any order. */
export interface BucketEvent {
  /** Only `created` comes unless the trigger asks for more. */
  readonly type: 'created' | 'removed' | 'other';
  readonly key: string;
  readonly size: number | undefined;
  /** Of two events for one key, the later has the greater, as a hexadecimal number. */
  readonly sequencer: string | undefined;
}

export interface BucketType extends Token<Bucket>, Feed<'queue', BucketEvent> {
  readonly read: Token<BucketReader>;
  readonly write: Token<BucketWriter>;
}
