import { advice, prop, properties, type Import, type Prop, type Token } from 'beanboot';

/** An older client takes no options as its `requestHandler`. */
export const SDK_VERSIONS = '>=3.521';

export interface ServiceSettings {
  readonly region: string | undefined;
  readonly endpoint: string | undefined;
}

export interface SharedSettings extends ServiceSettings {
  readonly connectTimeout: number;
  readonly requestTimeout: number;
  readonly maxAttempts: number;
}

export interface ClientConfig {
  readonly region: string | undefined;
  readonly endpoint: string | undefined;
  readonly maxAttempts: number;
  readonly requestHandler: { connectionTimeout: number; requestTimeout: number; throwOnRequestTimeout: boolean };
}

/** `aws.region` and `aws.endpoint`, which each service can also set for itself. */
export function addressShape(): Record<keyof ServiceSettings, Prop<string | undefined>> {
  return {
    region: prop.string().optional().describe("Unset, the SDK's own choice"),
    endpoint: prop.url().optional().describe('For a local stand-in or a private endpoint'),
  };
}

/** The SDK waits for ever by default, which on Lambda means until the function is killed. */
export const AwsSettings: Token<SharedSettings> = properties('aws', {
  ...addressShape(),
  connectTimeout: prop.duration().default('2s'),
  requestTimeout: prop.duration().default('30s').describe('For each attempt; 0 is no limit'),
  maxAttempts: prop.integer().default(3),
});

export function clientConfig(shared: SharedSettings, own: Partial<ServiceSettings>): ClientConfig {
  return {
    region: own.region || shared.region || undefined,
    endpoint: own.endpoint ?? shared.endpoint,
    maxAttempts: shared.maxAttempts,
    requestHandler: {
      connectionTimeout: shared.connectTimeout,
      requestTimeout: shared.requestTimeout,
      throwOnRequestTimeout: true,
    },
  };
}

export const regionAdvice: Import = advice((error) =>
  error.message === 'Region is missing' ? 'Set AWS_REGION, or aws.region in a config file.' : undefined,
);
