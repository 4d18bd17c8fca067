import * as cdk from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { propertiesOf } from '../template.js';
import { warn } from '../warn.js';

type IQueue = cdk.aws_sqs.IQueue;

/** A function that reads a queue, in seconds. */
export interface Reader {
  readonly name: string;
  readonly timeout: number;
  readonly window: number;
}

const MAX_RECEIVES = 5;

/** AWS advises this, so that a message is not delivered again while Lambda retries a throttled call. */
export function visibilityFor({ timeout, window }: Reader): number {
  return 6 * timeout + window;
}

/** A message keeps its age there, so it has the longest retention that there is. */
export function newDeadLetterQueue(
  scope: Construct,
  id: string,
  fifo = false,
  encryptionMasterKey?: cdk.aws_kms.IKey,
): cdk.aws_sqs.Queue {
  return new cdk.aws_sqs.Queue(scope, id, {
    fifo: fifo || undefined,
    enforceSSL: true,
    retentionPeriod: cdk.Duration.days(14),
    encryptionMasterKey,
  });
}

export function newQueue(
  scope: Construct,
  id: string,
  fifo: boolean,
  readers: readonly Reader[],
  props: cdk.aws_sqs.QueueProps = {},
): cdk.aws_sqs.Queue {
  return new cdk.aws_sqs.Queue(scope, id, {
    enforceSSL: true,
    visibilityTimeout: readers.length ? cdk.Duration.seconds(Math.max(...readers.map(visibilityFor))) : undefined,
    ...props,
    fifo: fifo || undefined,
    deadLetterQueue: props.deadLetterQueue ?? {
      queue: newDeadLetterQueue(scope, `${id} dead letters`, fifo, props.encryptionMasterKey),
      maxReceiveCount: MAX_RECEIVES,
    },
  });
}

export function deadLetterQueueOf(queue: IQueue): IQueue | undefined {
  return (queue as cdk.aws_sqs.Queue).deadLetterQueue?.queue;
}

/** What AWS would refuse of a queue for this reader. An imported one does not tell. */
export function faultsOfReading(queue: IQueue, reader: Reader, scope: Construct): string[] {
  const resource = queue.node.defaultChild;
  const template =
    resource &&
    cdk.CfnResource.isCfnResource(resource) &&
    propertiesOf<{ VisibilityTimeout?: unknown; RedrivePolicy?: object }>(resource);
  if (template === false || !resource) return [];
  const { VisibilityTimeout: visibility = 30, RedrivePolicy } = template ?? {};
  const advice = `Give ${queue.node.path} a visibilityTimeout of ${visibilityFor(reader)} seconds.`;
  if (Number(visibility) < reader.timeout)
    return [
      `${reader.name} may run for ${reader.timeout} seconds, and its queue hides a message for only ${visibility}, which Lambda refuses. ${advice}`,
    ];

  if (Number(visibility) < visibilityFor(reader))
    warn(scope, `A message may be delivered again while ${reader.name} still has it. ${advice}`);
  if (!RedrivePolicy)
    warn(
      scope,
      `A message that ${reader.name} keeps failing on is dropped in the end. Give ${queue.node.path} a deadLetterQueue.`,
    );
  return [];
}
