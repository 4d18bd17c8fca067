export { dynamoDbAutoConfiguration } from './dynamodb.js';
export { parameterStore, type ParameterStoreOptions } from './parameter-store.js';
export { s3AutoConfiguration } from './s3.js';
export { secretsManager, type SecretsManagerOptions } from './secrets-manager.js';
export { snsAutoConfiguration } from './sns.js';
export { sqsAutoConfiguration } from './sqs.js';
export { Dynamo, S3, Sns, Sqs } from './types.js';
