import * as cdk from 'aws-cdk-lib';
import { mistake } from './mistakes.js';
import type { TriggerParts } from './props.js';
import { newBucket, type Provided } from './resources.js';
import { allowProps, MAPPING_PROPS, type Site } from './site.js';

const RETRIES = 5;

/** A record that keeps failing is put aside, or it would hold up its shard for a day. */
export function addStreamTrigger(site: Site, { streamArn }: Provided, reportBatchItemFailures: boolean): TriggerParts {
  const { lambda, props } = site;
  allowProps(site, 'stream', [
    ...MAPPING_PROPS,
    'startingPosition',
    'retryAttempts',
    'maxRecordAge',
    'bisectBatchOnError',
    'parallelizationFactor',
    'tumblingWindow',
    'onFailure',
  ]);
  const { batchSize = 100, startingPosition = cdk.aws_lambda.StartingPosition.TRIM_HORIZON } = props;
  if (!cdk.Token.isUnresolved(batchSize) && !(Number.isInteger(batchSize) && batchSize >= 1 && batchSize <= 10_000))
    throw mistake(lambda, 'batchSize has to be a whole number from 1 to 10000.');
  if (startingPosition === cdk.aws_lambda.StartingPosition.AT_TIMESTAMP)
    throw mistake(lambda, "A table's stream cannot start at a time. Give TRIM_HORIZON or LATEST.");

  const { queue, topic } = Object(props.onFailure);
  if ((queue ?? topic)?.fifo)
    throw mistake(lambda, 'Lambda sends failures to no FIFO queue or topic. Give onFailure a standard one.');

  // A queue would get only the records' numbers, which lead nowhere after a day.
  const failures = props.onFailure ? undefined : newBucket(lambda, 'Failures');
  const mapping = lambda.addEventSourceMapping('Trigger', {
    retryAttempts: RETRIES,
    bisectBatchOnError: true,
    onFailure: failures && keepingIn(failures),
    ...props,
    startingPosition,
    eventSourceArn: streamArn,
    reportBatchItemFailures,
    supportS3OnFailureDestination: true,
  });
  return { mapping, failures };
}

/** CDK's own destination would let the function read and delete there too. */
function keepingIn(bucket: cdk.aws_s3.IBucket): cdk.aws_lambda.IEventSourceDlq {
  return {
    bind(_, lambda) {
      const allow = (action: string, arn: string): void =>
        lambda.addToRolePolicy(new cdk.aws_iam.PolicyStatement({ actions: [action], resources: [arn] }));
      allow('s3:PutObject', bucket.arnForObjects('*'));
      allow('s3:ListBucket', bucket.bucketArn);
      return { destination: bucket.bucketArn };
    },
  };
}
