import type * as Library from '@aws-sdk/client-s3';
import { CurrentContext, onModule, optional, type Token } from 'beanboot';
import { derivedType, Tracing } from 'beanboot/starter-kit';
import { createS3Client, S3Rehearsal } from '../../aws/s3-client.js';
import { S3Settings } from '../../aws/service-settings.js';
import { AwsSettings } from '../../aws/settings.js';
import { S3 } from '../../aws/types.js';
import { notInstalled } from '../../not-installed.js';
import { invalidValue, limitExceeded } from '../errors.js';
import { withRequestId } from '../transport/aws-error.js';
import { unlessAborted, type UnitSignal } from '../unit-signal.js';

type Operation =
  | 'GetObject'
  | 'PutObject'
  | 'DeleteObject'
  | 'ListObjectsV2'
  | 'CreateMultipartUpload'
  | 'UploadPart'
  | 'CompleteMultipartUpload'
  | 'AbortMultipartUpload';

interface Sdk {
  readonly client: Library.S3Client;
  readonly commands: { readonly [Name in Operation]: (typeof Library)[`${Name}Command`] };
  /** Whether the client was made for the buckets, as the context has no `S3`. */
  readonly isOwn: boolean;
}

/** A bucket in one context. */
export interface Site extends Sdk {
  readonly Bucket: string;
  readonly label: string;
  readonly signal: UnitSignal;
}

const MAX_KEY_BYTES = 1024;

export const BucketSdk: Token<Sdk> = /* @__PURE__ */ (() =>
  derivedType(
    'S3 client',
    [optional(S3), AwsSettings, S3Settings, CurrentContext, optional(Tracing), S3Rehearsal],
    async (given, shared, own, { environment }, tracing): Promise<Sdk> => {
      const client = given ?? (await createS3Client(environment, shared, own));
      if (!given) tracing?.trace(client);
      return { client, commands: await loadCommands(), isOwn: !given };
    },
    {
      scope: 'singleton',
      isAwaited: true,
      requires: onModule('@aws-sdk/client-s3'),
      dispose: ({ client, isOwn }) => isOwn && client.destroy(),
    },
  ))();

async function loadCommands(): Promise<Sdk['commands']> {
  const {
    GetObjectCommand: GetObject,
    PutObjectCommand: PutObject,
    DeleteObjectCommand: DeleteObject,
    ListObjectsV2Command: ListObjectsV2,
    CreateMultipartUploadCommand: CreateMultipartUpload,
    UploadPartCommand: UploadPart,
    CompleteMultipartUploadCommand: CompleteMultipartUpload,
    AbortMultipartUploadCommand: AbortMultipartUpload,
  } = await import('@aws-sdk/client-s3').catch(notInstalled);
  return {
    GetObject,
    PutObject,
    DeleteObject,
    ListObjectsV2,
    CreateMultipartUpload,
    UploadPart,
    CompleteMultipartUpload,
    AbortMultipartUpload,
  };
}

type InputFor<Name extends Operation> = Omit<ConstructorParameters<Sdk['commands'][Name]>[0], 'Bucket'>;

interface Outputs {
  readonly GetObject: Library.GetObjectOutput;
  readonly ListObjectsV2: Library.ListObjectsV2Output;
  readonly CreateMultipartUpload: Library.CreateMultipartUploadOutput;
  readonly UploadPart: Library.UploadPartOutput;
}

/** Makes a call, which gives up with the caller's unit of work unless it has another signal. */
export async function call<Name extends Operation>(
  site: Site,
  operation: Name,
  input: InputFor<Name>,
  signal: AbortSignal | undefined = site.signal(),
): Promise<Name extends keyof Outputs ? Outputs[Name] : unknown> {
  signal?.throwIfAborted();
  const command: Library.UploadPartCommand = Reflect.construct(
    site.commands[operation] as typeof Library.UploadPartCommand,
    [{ Bucket: site.Bucket, ...input }],
  );
  if (operation === 'UploadPart') withoutOwnChecksum(command);
  try {
    return (await unlessAborted(site.client.send(command, { abortSignal: signal }), signal)) as never;
  } catch (error) {
    signal?.throwIfAborted();
    throw withRequestId(error);
  }
}

/** A newer SDK adds one to each part. Servers differ in what they make of that, whereas all check the part's MD5. */
function withoutOwnChecksum({ middlewareStack }: Library.UploadPartCommand): void {
  middlewareStack.add(
    (next) => (args) => {
      const { headers } = args.request as { readonly headers: Record<string, string> };
      for (const name of Object.keys(headers)) if (/^x-amz-(sdk-)?checksum-/i.test(name)) delete headers[name];
      return next(args);
    },
    { step: 'build', priority: 'low' },
  );
}

/** Without a key, a request would be about the whole bucket. */
export function checkedKey(key: unknown, { label }: Site): string {
  if (typeof key === 'string' && isKey(key)) return key;
  if (typeof key === 'string' && Buffer.byteLength(key) > MAX_KEY_BYTES)
    throw limitExceeded(
      `A key of ${label} may have ${MAX_KEY_BYTES} bytes of UTF-8 at most. Use a shorter one, or its hash.`,
    );
  throw invalidValue(`A key of ${label} has to be text that is not empty, and that has no half of a surrogate pair.`);
}

export function isKey(text: string): boolean {
  return !!text && Buffer.byteLength(text) <= MAX_KEY_BYTES && !/\p{Cs}/u.test(text);
}

export function checkedType(contentType: unknown): string | undefined {
  if (contentType === undefined || (typeof contentType === 'string' && /^[ -~]+$/.test(contentType)))
    return contentType;
  throw invalidValue("contentType has to be one line of ASCII, such as 'image/png'.");
}
