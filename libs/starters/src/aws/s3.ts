import { CurrentContext, onModule, onModuleVersion, type AutoConfiguration } from 'beanboot';
import { ownAutoConfiguration } from '../own.js';
import { createS3Client, S3Rehearsal } from './s3-client.js';
import { S3Settings } from './service-settings.js';
import { AwsSettings, regionAdvice, SDK_VERSIONS } from './settings.js';
import { S3 } from './types.js';

/** Provides `S3`. */
export const s3AutoConfiguration: AutoConfiguration = ownAutoConfiguration('aws-s3')
  .when(onModule('@aws-sdk/client-s3'), onModuleVersion('@aws-sdk/client-s3', SDK_VERSIONS))
  .imports(regionAdvice)
  .define((c) => {
    c.bean(S3)
      .onMissing()
      .lazy()
      .dependsOn(S3Rehearsal)
      .factory([AwsSettings, S3Settings, CurrentContext], (shared, own, { environment }) =>
        createS3Client(environment, shared, own),
      )
      .dispose((client) => client.destroy());
  });

export default s3AutoConfiguration;
