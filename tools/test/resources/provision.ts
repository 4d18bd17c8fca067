// Makes the suite's resources on a server, and reads what arrives there, with the SDK alone.
import { randomUUID } from 'node:crypto';
import { DynamoDB } from '@aws-sdk/client-dynamodb';
import { EventBridge } from '@aws-sdk/client-eventbridge';
import { S3 } from '@aws-sdk/client-s3';
import { SNS } from '@aws-sdk/client-sns';
import { SQS } from '@aws-sdk/client-sqs';

export async function provision(endpoint) {
  const dynamo = new DynamoDB({ endpoint });
  const sqs = new SQS({ endpoint, useQueueUrlAsEndpoint: false });
  const sns = new SNS({ endpoint });
  const events = new EventBridge({ endpoint });
  const s3 = new S3({ endpoint, forcePathStyle: true });
  const unique = (name) => `${name}-${randomUUID().slice(0, 8)}`;

  async function table(name, key, indexes = {}) {
    const schemaOf = (parts) =>
      parts.map((it, at) => ({ AttributeName: it.split(':')[0], KeyType: at ? 'RANGE' : 'HASH' }));
    const parts = [...new Set([key, ...Object.values(indexes)].flat())].map((it) => it.split(':'));
    const secondary = Object.entries(indexes).map(([IndexName, it]) => ({
      IndexName,
      KeySchema: schemaOf(it),
      Projection: { ProjectionType: 'ALL' },
    }));
    const TableName = unique(name);
    await dynamo.createTable({
      TableName,
      BillingMode: 'PAY_PER_REQUEST',
      KeySchema: schemaOf(key),
      AttributeDefinitions: parts.map(([AttributeName, AttributeType = 'S']) => ({ AttributeName, AttributeType })),
      GlobalSecondaryIndexes: secondary.length ? secondary : undefined,
    });
    while ((await dynamo.describeTable({ TableName })).Table.TableStatus !== 'ACTIVE');
    return TableName;
  }

  async function queue(name, isFifo) {
    const QueueName = unique(name) + (isFifo ? '.fifo' : '');
    const { QueueUrl } = await sqs.createQueue({ QueueName, Attributes: isFifo ? { FifoQueue: 'true' } : undefined });
    const { Attributes } = await sqs.getQueueAttributes({ QueueUrl, AttributeNames: ['QueueArn'] });
    return { url: QueueUrl, arn: Attributes.QueueArn, drain: () => drain(QueueUrl) };
  }

  async function drain(QueueUrl) {
    const all = [];
    for (;;) {
      const { Messages = [] } = await sqs.receiveMessage({
        QueueUrl,
        MaxNumberOfMessages: 10,
        MessageAttributeNames: ['All'],
        MessageSystemAttributeNames: ['All'],
      });
      if (!Messages.length) return all;
      all.push(...Messages.map((it) => ({ ...it, json: JSON.parse(it.Body) })));
      await sqs.deleteMessageBatch({
        QueueUrl,
        Entries: Messages.map(({ ReceiptHandle }, at) => ({ Id: `${at}`, ReceiptHandle })),
      });
    }
  }

  async function topic(name) {
    const subscriber = await queue(name);
    const { TopicArn } = await sns.createTopic({ Name: unique(name) });
    await sns.subscribe({ TopicArn, Protocol: 'sqs', Endpoint: subscriber.arn });
    return { arn: TopicArn, drain: subscriber.drain };
  }

  async function bus(name) {
    const [target, Name] = [await queue(name), unique(name)];
    await events.createEventBus({ Name });
    await events.putRule({ Name: 'all', EventBusName: Name, EventPattern: '{"source":["shop"]}' });
    await events.putTargets({ Rule: 'all', EventBusName: Name, Targets: [{ Id: 'queue', Arn: target.arn }] });
    return { name: Name, drain: target.drain };
  }

  async function bucket(name) {
    const Bucket = unique(name);
    await s3.createBucket({ Bucket });
    return Bucket;
  }

  const close = () => [dynamo, sqs, sns, events, s3].forEach((client) => client.destroy());
  return { table, queue, topic, bus, bucket, dynamo, sqs, s3, close };
}
