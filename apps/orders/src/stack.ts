import { App, CfnOutput, Duration, Stack } from 'aws-cdk-lib';
import { AttributeType, TableV2 } from 'aws-cdk-lib/aws-dynamodb';
import { InvokeMode } from 'aws-cdk-lib/aws-lambda';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { BeanbootFunction } from 'beanboot/cdk';

const stack = new Stack(new App(), 'Orders');
const table = new TableV2(stack, 'Table', { partitionKey: { name: 'id', type: AttributeType.STRING } });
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
functionFor('queue').addEventSource(new SqsEventSource(queue, { reportBatchItemFailures: true }));
