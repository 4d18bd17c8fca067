import type { S3Client } from '@aws-sdk/client-s3';
import type { Dependency, Environment } from 'beanboot';
import { notInstalled } from '../not-installed.js';
import { rehearsalOfCall } from './rehearsal.js';
import type { BucketSettings } from './service-settings.js';
import { clientConfig, type SharedSettings } from './settings.js';

export const S3Rehearsal: Dependency = /* @__PURE__ */ rehearsalOfCall('s3', '', async (config) => {
  const { HeadObjectCommand, S3Client } = await import('@aws-sdk/client-s3').catch(notInstalled);
  return [new S3Client(config), new HeadObjectCommand({ Bucket: 'rehearsal', Key: 'a' })];
});

export async function createS3Client(
  environment: Environment,
  shared: SharedSettings,
  own: BucketSettings,
): Promise<S3Client> {
  const { S3Client } = await import('@aws-sdk/client-s3').catch(notInstalled);
  // An object may take any time to transfer.
  const config = clientConfig(environment, shared, own, 'silence');
  return new S3Client({ ...config, forcePathStyle: own.forcePathStyle ?? !!config.endpoint });
}
