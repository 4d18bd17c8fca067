// The SDK's lib-storage does this too, but it would be one more package to install, and its calls take no signal.
import { refuseUnknown } from '../errors.js';
import { partsOf, type Part } from './parts.js';
import { claim, release } from './streams.js';
import { call, checkedKey, checkedType, type Site } from './site.js';

interface Target {
  readonly Key: string;
  readonly ContentType: string | undefined;
}

/** For taking back the parts of a failed upload, which goes on after its unit has been abandoned. */
const CLEAN_UP_MS = 2000;

export async function put(
  site: Site,
  key: string,
  content: unknown,
  options: { readonly contentType?: string } = {},
): Promise<void> {
  claim(content);
  const signal = site.signal();
  const parts = partsOf(content === null ? '' : content, signal);
  try {
    refuseUnknown(options, ['contentType'], 'put()');
    const ofBlob = Reflect.get(Object(content), 'type') || undefined;
    const target = { Key: checkedKey(key, site), ContentType: checkedType(options.contentType ?? ofBlob) };
    const first: Part = (await parts.next()).value;
    if (first.isLast) await call(site, 'PutObject', { ...target, Body: first.bytes }, signal);
    else await inParts(site, target, first, parts, signal);
  } catch (error) {
    release(content);
    throw error;
  } finally {
    // It may be waiting for a source that has stalled.
    void parts.return(undefined);
  }
}

async function inParts(
  site: Site,
  { Key, ContentType }: Target,
  first: Part,
  rest: AsyncIterator<Part>,
  signal: AbortSignal | undefined,
): Promise<void> {
  const { UploadId } = await call(site, 'CreateMultipartUpload', { Key, ContentType }, signal);
  try {
    const Parts = [];
    for (let part: Part | undefined = first; part;) {
      const PartNumber: number = part.number;
      // The next part is read while this one is sent.
      const ContentMD5 = process.getBuiltinModule('crypto').createHash('md5').update(part.bytes).digest('base64');
      const sending = call(site, 'UploadPart', { Key, UploadId, PartNumber, Body: part.bytes, ContentMD5 }, signal);
      const reading: Promise<IteratorResult<Part>> = rest.next();
      reading.catch(() => {});
      Parts.push({ PartNumber, ETag: (await sending).ETag });
      part = (await reading).value;
    }
    await call(site, 'CompleteMultipartUpload', { Key, UploadId, MultipartUpload: { Parts } }, signal);
  } catch (error) {
    // The first error is the one to tell. A lifecycle rule has to take what this cannot.
    await call(site, 'AbortMultipartUpload', { Key, UploadId }, AbortSignal.timeout(CLEAN_UP_MS)).catch(() => {});
    throw error;
  }
}
