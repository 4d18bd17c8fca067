import { App, CfnOutput, Duration, Stack } from 'aws-cdk-lib';
import { AttributeType, StreamViewType, TableV2 } from 'aws-cdk-lib/aws-dynamodb';
import { Stream } from 'aws-cdk-lib/aws-kinesis';
import { InvokeMode, StartingPosition, Tracing } from 'aws-cdk-lib/aws-lambda';
import * as sources from 'aws-cdk-lib/aws-lambda-event-sources';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { BeanbootFunction } from 'beanboot/cdk';

const stack = new Stack(new App(), 'Orders');
const partitionKey = { name: 'id', type: AttributeType.STRING };
const table = new TableV2(stack, 'Table', { partitionKey, dynamoStream: StreamViewType.KEYS_ONLY });
const queue = new Queue(stack, 'Queue', {
  // Six times the function's timeout.
  visibilityTimeout: Duration.seconds(90),
  deadLetterQueue: { queue: new Queue(stack, 'DeadLetters'), maxReceiveCount: 5 },
});

function functionFor(handler: string): BeanbootFunction {
  const lambda = new BeanbootFunction(stack, `${handler} handler`, {
    entry: new URL('./handlers.ts', import.meta.url),
    handler,
    memorySize: 512,
    tracing: Tracing.ACTIVE,
    timeout: Duration.seconds(15),
    // All the attempts of a call fit in that timeout.
    environment: { ORDERS_TABLE: table.tableName, AWS_REQUEST_TIMEOUT: '3s', AWS_MAX_ATTEMPTS: '4' },
  });
  table.grantReadWriteData(lambda);
  return lambda;
}

// Function URLs ask for IAM credentials unless they are told otherwise.
new CfnOutput(stack, 'Url', { value: functionFor('http').addFunctionUrl().url });
functionFor('receipts').addFunctionUrl({ invokeMode: InvokeMode.RESPONSE_STREAM });
functionFor('queue').addEventSource(new sources.SqsEventSource(queue, { reportBatchItemFailures: true }));
// A record that can never succeed is put aside, or it would hold up its shard.
const onFailure = new sources.S3OnFailureDestination(new Bucket(stack, 'FailedBatches'));
const giveUp = { retryAttempts: 5, bisectBatchOnError: true, onFailure };
const ordered = { ...giveUp, reportBatchItemFailures: true, startingPosition: StartingPosition.TRIM_HORIZON };
functionFor('stream').addEventSource(new sources.KinesisEventSource(new Stream(stack, 'Stream'), ordered));
functionFor('audit').addEventSource(new sources.DynamoEventSource(table, ordered));
