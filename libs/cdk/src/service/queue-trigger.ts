// The triggers that come through a queue: its own messages, and those of a topic, a bus or a bucket.
import * as cdk from 'aws-cdk-lib';
import type { Trigger } from '#manifest';
import { notify } from './bucket-notifications.js';
import { defined } from './defined.js';
import { allowDelivery, warnOfImports } from './delivery.js';
import { mistake } from './mistakes.js';
import type { TriggerParts, TriggerProps } from './props.js';
import { deadLetterQueueOf, faultsOfReading, newQueue } from './queues.js';
import { isConstruct, type Provided } from './resources.js';
import { allowProps, MAPPING_PROPS, readerOf, type Site } from './site.js';

type IQueue = cdk.aws_sqs.IQueue;
type Fed = Extract<Trigger, { from: string }>;

const OWN_PROPS: Readonly<Record<string, readonly (keyof TriggerProps)[]>> = {
  topic: ['queue', 'filterPolicy', 'filterPolicyWithMessageBody'],
  bus: ['queue', 'detail'],
  bucket: ['queue', 'events', 'prefix', 'suffix'],
};

export function addQueueTrigger(site: Site, trigger: Fed, { construct }: Provided): TriggerParts {
  const { lambda, props } = site;
  allowProps(site, trigger.kind, [
    ...MAPPING_PROPS,
    'maxConcurrency',
    'provisionedPollerConfig',
    ...(OWN_PROPS[trigger.kind] ?? []),
  ]);
  const queue = trigger.kind === 'queue' ? (construct as IQueue) : ownQueue(site, !!Reflect.get(construct, 'fifo'));
  checkBatching(site, queue);
  lambda.node.addValidation({ validate: () => faultsOfReading(queue, readerOf(site), lambda) });

  const { reportBatchItemFailures } = trigger;
  const mapping = lambda.addEventSourceMapping('Trigger', {
    ...props,
    eventSourceArn: queue.queueArn,
    reportBatchItemFailures,
  });
  const parts = { queue, mapping, deadLetterQueue: deadLetterQueueOf(queue) };
  if (trigger.kind === 'topic')
    return { ...parts, subscription: subscribe(site, construct as cdk.aws_sns.ITopic, queue) };
  if (trigger.kind === 'bus')
    return { ...parts, rule: route(site, construct as cdk.aws_events.IEventBus, trigger, queue) };
  if (trigger.kind === 'bucket') notify(site, construct as cdk.aws_s3.IBucket, queue);
  return parts;
}

function ownQueue(site: Site, fifo: boolean): IQueue {
  const { queue: given } = site.props;
  const queue = isConstruct(given) ? given : newQueue(site.lambda, 'Queue', fifo, [readerOf(site)], defined(given));
  if (queue.node.defaultChild && queue.stack !== site.lambda.stack)
    throw mistake(
      site.lambda,
      `${queue.node.path} is in another stack, whose policy would have to name this one's resources. Make the queue in this stack.`,
    );
  if (queue.fifo && !fifo)
    throw mistake(
      site.lambda,
      'Its events have no groups, and cannot come through a FIFO queue. Give it a standard one.',
    );
  if (queue.encryptionType === cdk.aws_sqs.QueueEncryption.KMS_MANAGED)
    throw mistake(
      site.lambda,
      "SNS, S3 and EventBridge cannot deliver to a queue under AWS's own KMS key. Give it a key of yours, or none.",
    );
  return queue;
}

function checkBatching({ lambda, props: { batchSize = 10, maxBatchingWindow } }: Site, { fifo }: IQueue): void {
  const window = maxBatchingWindow?.isUnresolved() ? 1 : (maxBatchingWindow?.toSeconds() ?? 0);
  const size = cdk.Token.isUnresolved(batchSize) ? 1 : batchSize;
  if (!Number.isInteger(size) || size < 1 || size > 10_000)
    throw mistake(lambda, 'batchSize has to be a whole number from 1 to 10000.');
  if (fifo && (size > 10 || window))
    throw mistake(
      lambda,
      'A FIFO queue gives batches of 10 at most, and has no maxBatchingWindow. Lower batchSize, and remove the window.',
    );
  if (size > 10 && !window)
    throw mistake(
      lambda,
      'Lambda refuses a batchSize over 10 without a maxBatchingWindow. Give it one of a second or more.',
    );
}

/** It is raw, as an envelope could take a large message past the queue's limit. */
function subscribe({ lambda, props }: Site, topic: cdk.aws_sns.ITopic, queue: IQueue): cdk.aws_sns.Subscription {
  const policies = allowDelivery(lambda, 'sns', topic.topicArn, queue);
  const { region } = topic.env;
  const subscription = new cdk.aws_sns.Subscription(lambda, 'Subscription', {
    topic,
    protocol: cdk.aws_sns.SubscriptionProtocol.SQS,
    endpoint: queue.queueArn,
    rawMessageDelivery: true,
    region: cdk.Token.isUnresolved(region) || region === lambda.env.region ? undefined : region,
    filterPolicy: props.filterPolicy,
    filterPolicyWithMessageBody: props.filterPolicyWithMessageBody,
    deadLetterQueue: deadLetterQueueOf(queue),
  });
  subscription.node.addDependency(...policies);
  return subscription;
}

function route(
  { lambda, props }: Site,
  eventBus: cdk.aws_events.IEventBus,
  { source, type }: Extract<Fed, { kind: 'bus' }>,
  queue: IQueue,
): cdk.aws_events.Rule {
  warnOfImports(lambda, 'events', queue);
  return new cdk.aws_events.Rule(lambda, 'Rule', {
    eventBus,
    eventPattern: { source: [source], detailType: [type], ...(props.detail && { detail: props.detail }) },
    targets: [new cdk.aws_events_targets.SqsQueue(queue, { deadLetterQueue: deadLetterQueueOf(queue) })],
  });
}
