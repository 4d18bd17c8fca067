import * as cdk from 'aws-cdk-lib';
import { allowDelivery } from './delivery.js';
import { mistake } from './mistakes.js';
import type { Site } from './site.js';

interface Listener {
  readonly name: string;
  readonly event: string;
  readonly prefix: string;
  readonly suffix: string;
}

/** Those of each bucket, from all the services of an app. */
const listeners = new WeakMap<object, Listener[]>();

export function notify({ name, lambda, props }: Site, bucket: cdk.aws_s3.IBucket, queue: cdk.aws_sqs.IQueue): void {
  const { events = [cdk.aws_s3.EventType.OBJECT_CREATED], prefix = '', suffix = '' } = props;
  if (!events.length) throw mistake(lambda, 'Its trigger has no events. Name one, or leave events out.');
  const filter = { prefix: encoded(prefix), suffix: encoded(suffix) };
  const dependencies = allowDelivery(lambda, 's3', bucket.bucketArn, queue);
  const destination = {
    bind: () => ({ type: cdk.aws_s3.BucketNotificationDestinationType.QUEUE, arn: queue.queueArn, dependencies }),
  };

  for (const event of events) {
    const [own, others] = [{ name, event, prefix, suffix }, listeners.get(bucket) ?? []];
    const rival = others.find((other) => overlap(own, other));
    if (rival)
      throw mistake(
        lambda,
        `${rival.name} and ${name} would hear of the same objects of one bucket, which S3 refuses. Give each a prefix or suffix of its own, as in functions: { ${name}: { trigger: { prefix: 'in/' } } }.`,
      );
    listeners.set(bucket, [...others, own]);
    inStackOf(lambda, bucket).addEventNotification(event, destination, ...(prefix || suffix ? [filter] : []));
  }
}

/** A notification is made in its bucket's stack, and another stack could not name this one's queue. */
function inStackOf({ stack }: cdk.IResource, bucket: cdk.aws_s3.IBucket): cdk.aws_s3.IBucket {
  if (bucket.stack === stack) return bucket;
  const id = `notifications of ${bucket.node.path}`.replaceAll('/', ' ');
  const { bucketName, bucketArn } = bucket;
  return (
    (stack.node.tryFindChild(id) as cdk.aws_s3.IBucket | undefined) ??
    cdk.aws_s3.Bucket.fromBucketAttributes(stack, id, { bucketName, bucketArn })
  );
}

function overlap(one: Listener, other: Listener): boolean {
  const covers = (a: Listener, b: Listener): boolean =>
    a.event === b.event || (a.event.endsWith('*') && b.event.startsWith(a.event.slice(0, -1)));
  return (
    (covers(one, other) || covers(other, one)) &&
    (one.prefix.startsWith(other.prefix) || other.prefix.startsWith(one.prefix)) &&
    (one.suffix.endsWith(other.suffix) || other.suffix.endsWith(one.suffix))
  );
}

/** S3 holds a filter against the key as a notification has it. */
function encoded(text: string): string | undefined {
  if (!text || cdk.Token.isUnresolved(text)) return text || undefined;
  return String(new URLSearchParams({ '': text }))
    .slice(1)
    .replaceAll('%2F', '/');
}
