import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { EventBridgeClient } from '@aws-sdk/client-eventbridge';
import { SNSClient } from '@aws-sdk/client-sns';
import { expect, test } from 'vitest';
import { endpointOf } from './endpoints.js';

// These only work addresses out, and call nothing.
const SERVICES = {
  DynamoDB: ['dynamodb', DynamoDBClient],
  SNS: ['sns', SNSClient],
  EventBridge: ['events', EventBridgeClient],
  SQS: ['sqs'],
};
const REGIONS = [
  'eu-west-1',
  'us-gov-west-1',
  'cn-north-1',
  'eusc-de-east-1',
  'us-iso-east-1',
  'us-isob-east-1',
  'us-isof-south-1',
  'eu-isoe-west-1',
];

function ours(id, variables, { address = 'name', settings = {}, shared = {} } = {}) {
  const { url, region } = endpointOf(
    { service: { id, signingName: SERVICES[id][0] }, address, settings },
    shared,
    variables,
  );
  return { url: url.href, region };
}

test.each(['DynamoDB', 'SNS', 'EventBridge'])("%s's hosts are the SDK's in every partition", (id) => {
  const { endpointProvider } = new SERVICES[id][1]({}).config;
  const cases = REGIONS.flatMap((Region) =>
    [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => ({
      Region,
      UseFIPS: !!(bits & 1),
      UseDualStack: !!(bits & 2),
      AccountId: bits & 4 ? '123456789012' : undefined,
    })),
  );
  const hostsOf = (hostOf) => cases.map((it) => `${JSON.stringify(it)} ${hostOf(it)}`);
  expect(
    hostsOf(
      ({ Region, UseFIPS, UseDualStack, AccountId }) =>
        ours(id, {
          AWS_REGION: Region,
          AWS_USE_FIPS_ENDPOINT: `${UseFIPS}`,
          AWS_USE_DUALSTACK_ENDPOINT: `${UseDualStack}`,
          AWS_ACCOUNT_ID: AccountId,
        }).url,
    ),
  ).toEqual(hostsOf((it) => endpointProvider({ ...it, AccountIdEndpointMode: 'preferred' }).url.href));
});

test("a queue is called at its URL's host, and in its region", () => {
  const address = 'https://sqs.eu-north-1.amazonaws.com/123456789012/incoming';
  expect(ours('SQS', { AWS_REGION: 'us-east-1' }, { address })).toEqual({
    url: 'https://sqs.eu-north-1.amazonaws.com/',
    region: 'eu-north-1',
  });
});

test("the service's setting beats the shared one, and that the SDK's variables", () => {
  const at = (port) => `http://127.0.0.1:${port}/`;
  const general = { AWS_REGION: 'eu-west-1', AWS_ENDPOINT_URL: at(1) };
  const variables = { ...general, AWS_ENDPOINT_URL_EVENTBRIDGE: at(2) };
  const shared = { endpoint: at(3) };
  const urls = [
    [general],
    [variables],
    [variables, { shared }],
    [variables, { shared, settings: { endpoint: at(4) } }],
  ].map((it) => ours('EventBridge', ...it).url);
  expect(urls).toEqual([1, 2, 3, 4].map(at));
  expect(ours('SNS', { ...variables, AWS_IGNORE_CONFIGURED_ENDPOINT_URLS: 'true' }).url).toBe(
    'https://sns.eu-west-1.amazonaws.com/',
  );
});

test.each([
  [{}, 'Set AWS_REGION'],
  [{ AWS_REGION: 'a.example/' }, 'is no region'],
  [{ AWS_REGION: 'eu-west-1', AWS_ENDPOINT_URL: 'localhost:4566' }, 'is no URL of HTTP'],
])('%j is refused', (variables, message) => {
  expect(() => ours('SNS', variables)).toThrow(message);
});
