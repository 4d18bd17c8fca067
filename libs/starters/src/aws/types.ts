import type { S3Client } from '@aws-sdk/client-s3';
import type { SNSClient } from '@aws-sdk/client-sns';
import type { SQSClient } from '@aws-sdk/client-sqs';
import type { DynamoDBDocumentClient } from '@aws-sdk/lib-dynamodb';
import type { Token } from 'beanboot';
import { starterType } from '../own.js';

/** The DynamoDB document client. It needs `@aws-sdk/client-dynamodb` and `@aws-sdk/lib-dynamodb`. */
export const Dynamo: Token<DynamoDBDocumentClient> = /* @__PURE__ */ starterType(
  'dynamodb',
  'dynamoDbAutoConfiguration',
);

/** The SQS client. It needs `@aws-sdk/client-sqs`. */
export const Sqs: Token<SQSClient> = /* @__PURE__ */ starterType('sqs', 'sqsAutoConfiguration');

/** The SNS client. It needs `@aws-sdk/client-sns`. */
export const Sns: Token<SNSClient> = /* @__PURE__ */ starterType('sns', 'snsAutoConfiguration');

/** The S3 client. It needs `@aws-sdk/client-s3`. */
export const S3: Token<S3Client> = /* @__PURE__ */ starterType('s3', 's3AutoConfiguration');
