import { CurrentContext, onModule, onModuleVersion, type AutoConfiguration } from 'beanboot';
import { notInstalled } from '../not-installed.js';
import { ownAutoConfiguration } from '../own.js';
import { rehearsalOfCall } from './rehearsal.js';
import { SqsSettings } from './service-settings.js';
import { AwsSettings, clientConfig, regionAdvice, SDK_VERSIONS } from './settings.js';
import { Sqs } from './types.js';

const Rehearsal = rehearsalOfCall('sqs', '{"QueueUrls":["a"]}', async (config) => {
  const { ListQueuesCommand, SQSClient } = await import('@aws-sdk/client-sqs').catch(notInstalled);
  return [new SQSClient(config), new ListQueuesCommand({})];
});

/** Provides `Sqs`. */
export const sqsAutoConfiguration: AutoConfiguration = ownAutoConfiguration('aws-sqs')
  .when(onModule('@aws-sdk/client-sqs'), onModuleVersion('@aws-sdk/client-sqs', SDK_VERSIONS))
  .imports(regionAdvice)
  .define((c) => {
    c.bean(Sqs)
      .onMissing()
      .lazy()
      .dependsOn(Rehearsal)
      .factory([AwsSettings, SqsSettings, CurrentContext], async (shared, own, { environment }) => {
        const { SQSClient } = await import('@aws-sdk/client-sqs').catch(notInstalled);
        const config = clientConfig(environment, shared, own);
        // Left alone, the client would go to the host in each queue's URL instead of the endpoint.
        return new SQSClient({ ...config, useQueueUrlAsEndpoint: !config.endpoint });
      })
      .dispose((client) => client.destroy());
  });

export default sqsAutoConfiguration;
