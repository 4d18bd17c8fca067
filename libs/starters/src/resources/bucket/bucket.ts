import { derivedType, type Resource } from 'beanboot/starter-kit';
import { addressOf, allow, deployed, labelOf, viewOf } from '../resource.js';
import { UnitSignal } from '../unit-signal.js';
import { get } from './download.js';
import { list } from './list.js';
import { eventsIn } from './notifications.js';
import { BucketSdk, call, checkedKey, type Site } from './site.js';
import type { Bucket, BucketType } from './types.js';
import { put } from './upload.js';
import { downloadUrl, uploadUrl } from './urls.js';

/**
 * Declares an S3 bucket, as a type that needs no definition. Its name on AWS is the setting `<name>.bucket`. It needs
 * `@aws-sdk/client-s3`.
 *
 * @example
 * const Receipts = bucket('receipts');
 */
export function bucket(name: string): BucketType {
  const label = labelOf('bucket', name);
  const type = derivedType(
    label,
    [addressOf('bucket', name), BucketSdk, UnitSignal],
    ({ bucket: Bucket }, sdk, signal) => bucketAt({ ...sdk, Bucket, label, signal }),
    { scope: 'singleton' },
  );
  const resource: Resource = { name, shape: { kind: 'bucket' } };
  deployed(type, resource, {
    // Without ListBucket, S3 would not say that a key is absent.
    read: [allow('s3', ['GetObject'], ['/*']), allow('s3', ['ListBucket'])],
    write: [allow('s3', ['PutObject', 'AbortMultipartUpload', 'DeleteObject'], ['/*'])],
  });
  return Object.assign(type, {
    feed: { via: 'queue' as const, resource, read: (record: never) => eventsIn(record, label) },
    read: viewOf(type, 'read', ['name', 'get', 'list', 'downloadUrl']),
    write: viewOf(type, 'write', ['name', 'put', 'delete', 'uploadUrl']),
  });
}

function bucketAt(site: Site): Bucket {
  return {
    name: site.Bucket,
    get: (key) => get(site, key),
    list: (options) => list(site, options),
    downloadUrl: (key, options) => downloadUrl(site, key, options),
    put: (key, content, options) => put(site, key, content, options),
    delete: async (key) => void (await call(site, 'DeleteObject', { Key: checkedKey(key, site) })),
    uploadUrl: (key, options) => uploadUrl(site, key, options),
  };
}
