import { BeanbootError } from 'beanboot';
import { toBoolean } from 'beanboot/starter-kit';
import type { SharedSettings } from '../../aws/settings.js';
import type { Target } from './service.js';

type Variables = NodeJS.ProcessEnv;

/** By how a region's name begins: the plain suffix of its hosts, and that with IPv6. */
const PARTITIONS: readonly (readonly [start: string, plain: string, dualStack: string])[] = [
  ['cn-', 'amazonaws.com.cn', 'api.amazonwebservices.com.cn'],
  ['eusc-', 'amazonaws.eu', 'api.amazonwebservices.eu'],
  ['us-iso-', 'c2s.ic.gov', 'api.aws.ic.gov'],
  ['us-isob-', 'sc2s.sgov.gov', 'api.aws.scloud'],
  ['us-isof-', 'csp.hci.ic.gov', 'api.aws.hci.ic.gov'],
  ['eu-isoe-', 'cloud.adc-e.uk', 'api.cloud-aws.adc-e.uk'],
];

/** No other region knows a resource whose ARN or URL names one. */
export function regionOf(
  { address, settings }: Target,
  shared: SharedSettings,
  variables: Variables,
): string | undefined {
  const [, inArn, inUrl] =
    /^arn:[\w-]+:\w+:([\w-]+):|^https:\/\/(?:[\w-]+\.)?sqs(?:-fips)?\.([a-z]+(?:-[a-z]+)+-\d+)\./.exec(address) ?? [];
  return settings.region || inArn || inUrl || shared.region || variables.AWS_REGION || undefined;
}

/** The one that a setting or one of the SDK's variables gives. */
export function givenEndpoint(
  { service, settings }: Target,
  shared: SharedSettings,
  variables: Variables,
): string | undefined {
  const ofSdk = isOn(variables.AWS_IGNORE_CONFIGURED_ENDPOINT_URLS)
    ? undefined
    : variables[`AWS_ENDPOINT_URL_${service.id.toUpperCase()}`] || variables.AWS_ENDPOINT_URL;
  return settings.endpoint ?? shared.endpoint ?? (ofSdk || undefined);
}

/** Where a resource's calls go, and the region that they are signed for. */
export function endpointOf(
  target: Target,
  shared: SharedSettings,
  variables: Variables,
): { readonly url: URL; readonly region: string } {
  const region = regionOf(target, shared, variables);
  if (!region) throw wrong('Region is missing. Set AWS_REGION, or aws.region in a config file.');
  if (!/^[a-z\d][a-z\d-]*$/i.test(region))
    throw wrong(`${JSON.stringify(region)} is no region. Give one such as eu-west-1.`);

  const given = givenEndpoint(target, shared, variables);
  if (given && !(/^https?:\/\//i.test(given) && URL.canParse(given)))
    throw wrong(`The endpoint for ${target.service.id} is no URL of HTTP. Give one such as http://127.0.0.1:4566.`);
  if (given) return { url: new URL(given), region };
  if (target.service.id === 'SQS') return { url: new URL('/', target.address), region };
  return { url: new URL(`https://${hostOf(target, region, variables)}`), region };
}

function hostOf({ service, address }: Target, region: string, variables: Variables): string {
  const partition = PARTITIONS.find(([start]) => region.startsWith(start));
  const [start, plain, dualStack] = partition ?? ['', 'amazonaws.com', 'api.aws'];
  const isDualStack = isOn(variables.AWS_USE_DUALSTACK_ENDPOINT);
  const suffix = isDualStack ? dualStack : plain;

  if (isOn(variables.AWS_USE_FIPS_ENDPOINT)) {
    // Most of GovCloud's plain hosts meet FIPS already.
    const isPlain = region.startsWith('us-gov-') && (!isDualStack || service.id === 'EventBridge');
    return `${service.signingName}${isPlain ? '' : '-fips'}.${region}.${suffix}`;
  }

  const account =
    /^arn:[\w-]+:dynamodb:[\w-]+:(\d+):/.exec(address)?.[1] ?? /^\d+$/.exec(variables.AWS_ACCOUNT_ID ?? '')?.[0];
  const hasAccountHosts = service.id === 'DynamoDB' && ['', 'cn-'].includes(start);
  const isOwnHost = account && hasAccountHosts && variables.AWS_ACCOUNT_ID_ENDPOINT_MODE !== 'disabled';
  return `${isOwnHost ? `${account}.ddb` : service.signingName}.${region}.${suffix}`;
}

function isOn(text: string | undefined): boolean {
  return !!text && !!toBoolean(text);
}

function wrong(message: string): BeanbootError {
  return new BeanbootError('INVALID_PROPERTY', message);
}
