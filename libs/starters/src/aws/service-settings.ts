// The settings of single services, which their SDK clients and the resources share.
import { prop, properties, type Token } from 'beanboot';
import { addressShape, type ServiceSettings } from './settings.js';

export interface OwnSettings extends ServiceSettings {
  readonly fakeSignature?: boolean;
}

export interface BucketSettings extends ServiceSettings {
  readonly forcePathStyle: boolean | undefined;
}

export const DUMMY_CREDENTIALS = { accessKeyId: 'dummy', secretAccessKey: 'dummy' };

export const DynamoSettings: Token<OwnSettings> = /* @__PURE__ */ (() =>
  properties('aws.dynamodb', {
    ...addressShape(),
    fakeSignature: prop.boolean().default(false).describe('Signs with made-up credentials, for a local stand-in'),
  }))();

export const S3Settings: Token<BucketSettings> = /* @__PURE__ */ (() =>
  properties('aws.s3', {
    ...addressShape(),
    forcePathStyle: prop
      .boolean()
      .optional()
      .describe('Puts the bucket in the path. Unset, it is true when there is an endpoint'),
  }))();

export const SqsSettings: Token<OwnSettings> = /* @__PURE__ */ (() => properties('aws.sqs', addressShape()))();

export const SnsSettings: Token<OwnSettings> = /* @__PURE__ */ (() => properties('aws.sns', addressShape()))();

export const EventBridgeSettings: Token<OwnSettings> = /* @__PURE__ */ (() =>
  properties('aws.eventbridge', addressShape()))();

/** Only a resource reads it. */
export const TransportSettings: Token<{ readonly transport: 'light' | 'sdk'; readonly connectEarly: boolean }> =
  /* @__PURE__ */ (() =>
    properties('aws', {
      transport: prop
        .oneOf('light', 'sdk')
        .default('light')
        .describe("How tables, queues, topics and buses call AWS: by beanboot's small client, or by the SDK"),
      connectEarly: prop
        .boolean()
        .default(false)
        .describe('Has the small client open its connections at the start, and not in the first call'),
    }))();
