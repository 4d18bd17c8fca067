import { bind, properties, type Environment, type Token } from 'beanboot';
import { addressShape, AwsSettings, clientConfig, type ClientConfig, type ServiceSettings } from './settings.js';

export const SOURCE_SERVICES = ['secrets-manager', 'ssm'] as const;

type Service = (typeof SOURCE_SERVICES)[number];

export function sourceSettings(service: Service): Token<ServiceSettings> {
  return properties(`aws.${service}`, addressShape());
}

/** A source runs before there are beans, so it binds the settings of its client itself. */
export async function sourceConfig(service: Service, environment: Environment): Promise<ClientConfig> {
  return clientConfig(await bind(AwsSettings, environment), await bind(sourceSettings(service), environment));
}
