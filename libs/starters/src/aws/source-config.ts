import { bind, properties, type Environment } from 'beanboot';
import { addressShape, AwsSettings, clientConfig, type ClientConfig } from './settings.js';

/** A source runs before there are beans, so it binds the settings of its client itself. */
export async function sourceConfig(service: string, environment: Environment): Promise<ClientConfig> {
  return clientConfig(
    await bind(AwsSettings, environment),
    await bind(properties(`aws.${service}`, addressShape()), environment),
  );
}
