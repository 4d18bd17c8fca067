import { autoConfiguration, onModule, properties, type AutoConfiguration } from 'beanboot';
import { notInstalled } from '../not-installed.js';
import { addressShape, AwsSettings, clientConfig, regionAdvice } from './settings.js';
import { Sns } from './types.js';

const Settings = properties('aws.sns', addressShape());

/** Provides `Sns`. */
export const snsAutoConfiguration: AutoConfiguration = autoConfiguration('aws-sns')
  .when(onModule('@aws-sdk/client-sns'))
  .imports(regionAdvice)
  .define((c) => {
    c.bean(Sns)
      .onMissing()
      .lazy()
      .factory([AwsSettings, Settings], async (shared, own) => {
        const { SNSClient } = await import('@aws-sdk/client-sns').catch(notInstalled);
        return new SNSClient(clientConfig(shared, own));
      })
      .dispose((client) => client.destroy());
  });

export default snsAutoConfiguration;
