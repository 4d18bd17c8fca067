import { bind, properties, type Environment, type Token } from 'beanboot';
import { addressShape, AwsSettings, clientConfig, type ClientConfig, type ServiceSettings } from './settings.js';

export const SOURCE_SERVICES = ['secrets-manager', 'ssm'] as const;

type Service = (typeof SOURCE_SERVICES)[number];

export function sourceSettings(service: Service): Token<ServiceSettings> {
  return properties(`aws.${service}`, addressShape());
}

/** A source runs before there are beans, so it binds the settings of its client itself. `region` beats them. */
export async function sourceConfig(service: Service, environment: Environment, region?: string): Promise<ClientConfig> {
  const own = await bind(sourceSettings(service), environment);
  return clientConfig(environment, await bind(AwsSettings, environment), { ...own, region: region ?? own.region });
}
