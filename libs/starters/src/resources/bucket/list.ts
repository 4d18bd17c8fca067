import { invalidValue, refuseUnknown } from '../errors.js';
import { listing, type Listing } from '../pages.js';
import { call, isKey, type Site } from './site.js';
import type { ListedFile } from './types.js';

const MAX_PAGE = 1000;

/** S3 writes a key as a form does. */
export function decodedKey(text: string): string {
  return decodeURIComponent(text.replaceAll('+', ' '));
}

export function list(site: Site, options: { readonly prefix?: string } = {}): Listing<ListedFile> {
  return listing<ListedFile, ListedFile>(() => {
    refuseUnknown(options, ['prefix'], 'list()');
    const { prefix = '' } = options;
    if (typeof prefix !== 'string' || /\p{Cs}/u.test(prefix))
      throw invalidValue(`A prefix for ${site.label} has to be text.`);

    return {
      async fetch(from, wanted) {
        const output = await call(site, 'ListObjectsV2', {
          Prefix: prefix || undefined,
          MaxKeys: wanted && Math.min(wanted, MAX_PAGE),
          // XML cannot hold every key.
          EncodingType: 'url',
          ...(from as object | undefined),
        });
        const { Contents = [], EncodingType, IsTruncated, NextContinuationToken: ContinuationToken } = output;
        const found = Contents.map(({ Key = '', Size: size = 0, LastModified: modified = new Date(NaN) }) => ({
          key: EncodingType ? decodedKey(Key) : Key,
          size,
          modified,
        }));
        return { found, next: IsTruncated && ContinuationToken && { ContinuationToken } };
      },
      read: (file) => file,
      placeOf: ({ key }) => [key],
      startAfter: ([key, ...more]) =>
        key && !more.length && key.startsWith(prefix) && isKey(key) ? { StartAfter: key } : undefined,
    };
  });
}
