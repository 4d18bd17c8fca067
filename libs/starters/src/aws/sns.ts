import { CurrentContext, onModule, onModuleVersion, type AutoConfiguration } from 'beanboot';
import { notInstalled } from '../not-installed.js';
import { ownAutoConfiguration } from '../own.js';
import { rehearsalOfCall } from './rehearsal.js';
import { SnsSettings } from './service-settings.js';
import { AwsSettings, clientConfig, regionAdvice, SDK_VERSIONS } from './settings.js';
import { Sns } from './types.js';

const PUBLISHED = '<PublishResponse><PublishResult><MessageId>a</MessageId></PublishResult></PublishResponse>';

const Rehearsal = rehearsalOfCall('sns', PUBLISHED, async (config) => {
  const { PublishCommand, SNSClient } = await import('@aws-sdk/client-sns').catch(notInstalled);
  return [new SNSClient(config), new PublishCommand({ Message: 'a' })];
});

/** Provides `Sns`. */
export const snsAutoConfiguration: AutoConfiguration = ownAutoConfiguration('aws-sns')
  .when(onModule('@aws-sdk/client-sns'), onModuleVersion('@aws-sdk/client-sns', SDK_VERSIONS))
  .imports(regionAdvice)
  .define((c) => {
    c.bean(Sns)
      .onMissing()
      .lazy()
      .dependsOn(Rehearsal)
      .factory([AwsSettings, SnsSettings, CurrentContext], async (shared, own, { environment }) => {
        const { SNSClient } = await import('@aws-sdk/client-sns').catch(notInstalled);
        return new SNSClient(clientConfig(environment, shared, own));
      })
      .dispose((client) => client.destroy());
  });

export default snsAutoConfiguration;
