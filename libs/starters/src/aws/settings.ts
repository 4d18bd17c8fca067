import { advice, prop, properties, type Environment, type Import, type Prop, type Token } from 'beanboot';
import { originsOf, warn, type Origin } from 'beanboot/starter-kit';
import { agentsWith, type Agents, type Limit, type Timeouts } from './timeouts.js';

/** An older client takes no options as its `requestHandler`. */
export const SDK_VERSIONS = '>=3.521';

export interface ServiceSettings {
  readonly region: string | undefined;
  readonly endpoint: string | undefined;
}

export interface SharedSettings extends ServiceSettings, Timeouts {
  readonly maxAttempts: number | undefined;
}

export interface ClientConfig {
  readonly region: string | undefined;
  readonly endpoint: string | undefined;
  readonly maxAttempts: number | undefined;
  readonly requestHandler: Agents | undefined;
}

/** `aws.region` and `aws.endpoint`, which each service can also set for itself. */
export function addressShape(): Record<keyof ServiceSettings, Prop<string | undefined>> {
  return {
    region: prop.string().optional().describe("The region. Unset, the SDK's own choice"),
    endpoint: prop.url().optional().describe('The address of a local stand-in or a private endpoint'),
  };
}

/** What is unset is left to the SDK, whose defaults differ by service, by version and by its own variables. */
export const AwsSettings: Token<SharedSettings> = properties('aws', {
  ...addressShape(),
  connectTimeout: prop.duration().optional().describe('For making a connection, not for waiting for a free one'),
  requestTimeout: prop
    .duration()
    .optional()
    .describe('For each attempt with its whole reply; for S3, the longest silence. 0 is no limit'),
  maxAttempts: prop.integer().optional().describe("How often a call is tried. Unset, the SDK's own number"),
});

export function clientConfig(
  environment: Environment,
  shared: SharedSettings,
  own: Partial<ServiceSettings>,
  limit: Limit = 'total',
): ClientConfig {
  if (!own.region) warnOfOverruledRegion(environment);
  return {
    region: own.region || shared.region || undefined,
    endpoint: own.endpoint ?? shared.endpoint,
    maxAttempts: shared.maxAttempts,
    requestHandler: agentsWith(shared, limit),
  };
}

/** Lambda always sets `AWS_REGION`, and lets nobody change it. */
export function warnOfOverruledRegion(environment: Environment): void {
  const [winner, ...others] = originsOf(environment, 'aws.region');
  if (winner?.kind !== 'variable' || !environment.get('aws.lambda.function.name')) return;
  const loser = others.find(({ kind }) => kind === 'file' || kind === 'source');
  const wanted = loser && valueOf(loser);
  if (!wanted || wanted === winner.value) return;
  warn(
    environment,
    `aws.region is ${wanted} (${loser.label}), but on Lambda AWS_REGION always overrules it, with ${winner.value}. To call another region, set it for the service, as in aws.dynamodb.region.`,
  );
}

/** Nothing else reads a value that has lost, so its placeholders may well name nothing. */
function valueOf(origin: Origin): string | undefined {
  try {
    return origin.value.trim();
  } catch {
    return undefined;
  }
}

export const regionAdvice: Import = /* @__PURE__ */ advice((error) =>
  error.message === 'Region is missing' ? 'Set AWS_REGION, or aws.region in a config file.' : undefined,
);
