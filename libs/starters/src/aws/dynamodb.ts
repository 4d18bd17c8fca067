import { CurrentContext, onModule, onModuleVersion, type AutoConfiguration } from 'beanboot';
import { notInstalled } from '../not-installed.js';
import { ownAutoConfiguration } from '../own.js';
import { rehearsalOfCall } from './rehearsal.js';
import { DUMMY_CREDENTIALS, DynamoSettings } from './service-settings.js';
import { AwsSettings, clientConfig, regionAdvice, SDK_VERSIONS } from './settings.js';
import { Dynamo } from './types.js';

const Rehearsal = rehearsalOfCall('dynamodb', '{"Item":{"id":{"S":"a"},"n":{"N":"1"}}}', async (config) => {
  const { DynamoDBClient } = await import('@aws-sdk/client-dynamodb').catch(notInstalled);
  const { DynamoDBDocumentClient, GetCommand } = await import('@aws-sdk/lib-dynamodb').catch(notInstalled);
  const command = new GetCommand({ TableName: 'rehearsal', Key: { id: 'a', n: 1 } });
  return [DynamoDBDocumentClient.from(new DynamoDBClient(config)), command];
});

/** Provides `Dynamo`, which leaves `undefined` values out of items. */
export const dynamoDbAutoConfiguration: AutoConfiguration = ownAutoConfiguration('aws-dynamodb')
  .when(
    onModule('@aws-sdk/client-dynamodb', '@aws-sdk/lib-dynamodb'),
    onModuleVersion('@aws-sdk/client-dynamodb', SDK_VERSIONS),
  )
  .imports(regionAdvice)
  .define((c) => {
    c.bean(Dynamo)
      .onMissing()
      .lazy()
      .dependsOn(Rehearsal)
      .factory([AwsSettings, DynamoSettings, CurrentContext], async (shared, own, { environment }) => {
        const { DynamoDBClient } = await import('@aws-sdk/client-dynamodb').catch(notInstalled);
        const { DynamoDBDocumentClient } = await import('@aws-sdk/lib-dynamodb').catch(notInstalled);
        const client = new DynamoDBClient({
          ...clientConfig(environment, shared, own),
          ...(own.fakeSignature && { credentials: DUMMY_CREDENTIALS }),
        });
        return DynamoDBDocumentClient.from(client, { marshallOptions: { removeUndefinedValues: true } });
      })
      // The document client's own destroy() does nothing.
      .dispose((client) => client.config.requestHandler.destroy?.());
  });

export default dynamoDbAutoConfiguration;
