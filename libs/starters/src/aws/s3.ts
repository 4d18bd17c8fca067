import { CurrentContext, onModule, onModuleVersion, prop, properties, type AutoConfiguration } from 'beanboot';
import { notInstalled } from '../not-installed.js';
import { ownAutoConfiguration } from '../own.js';
import { rehearsalOfCall } from './rehearsal.js';
import { addressShape, AwsSettings, clientConfig, regionAdvice, SDK_VERSIONS } from './settings.js';
import { S3 } from './types.js';

const Settings = properties('aws.s3', {
  ...addressShape(),
  forcePathStyle: prop
    .boolean()
    .optional()
    .describe('Puts the bucket in the path. Unset, it is true when there is an endpoint'),
});

const Rehearsal = rehearsalOfCall('s3', '', async (config) => {
  const { HeadObjectCommand, S3Client } = await import('@aws-sdk/client-s3').catch(notInstalled);
  return [new S3Client(config), new HeadObjectCommand({ Bucket: 'rehearsal', Key: 'a' })];
});

/** Provides `S3`. */
export const s3AutoConfiguration: AutoConfiguration = ownAutoConfiguration('aws-s3')
  .when(onModule('@aws-sdk/client-s3'), onModuleVersion('@aws-sdk/client-s3', SDK_VERSIONS))
  .imports(regionAdvice)
  .define((c) => {
    c.bean(S3)
      .onMissing()
      .lazy()
      .dependsOn(Rehearsal)
      .factory([AwsSettings, Settings, CurrentContext], async (shared, own, { environment }) => {
        const { S3Client } = await import('@aws-sdk/client-s3').catch(notInstalled);
        // An object may take any time to transfer.
        const config = clientConfig(environment, shared, own, 'silence');
        return new S3Client({ ...config, forcePathStyle: own.forcePathStyle ?? !!config.endpoint });
      })
      .dispose((client) => client.destroy());
  });

export default s3AutoConfiguration;
