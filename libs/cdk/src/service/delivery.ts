import * as cdk from 'aws-cdk-lib';
import type { Construct, IDependable } from 'constructs';
import { warn } from '../warn.js';
import { deadLetterQueueOf } from './queues.js';

/** Lets one resource of an AWS service, such as `sns`, send to a queue. It gives what has to be there before that begins. */
export function allowDelivery(
  scope: Construct,
  service: string,
  sourceArn: string,
  queue: cdk.aws_sqs.IQueue,
): IDependable[] {
  const principal = new cdk.aws_iam.ServicePrincipal(`${service}.amazonaws.com`);
  const { policyDependable } = queue.addToResourcePolicy(
    new cdk.aws_iam.PolicyStatement({
      principals: [principal],
      actions: ['sqs:SendMessage'],
      resources: [queue.queueArn],
      conditions: { ArnEquals: { 'aws:SourceArn': sourceArn } },
    }),
  );
  // Naming the source here would make a circle if it has the same key.
  for (const key of keysOf(queue))
    if (key.node.defaultChild) key.grant(principal, 'kms:Decrypt', 'kms:GenerateDataKey*');
  warnOfImports(scope, service, queue);
  return policyDependable ? [policyDependable] : [];
}

/** The stack cannot change the policy of what it has imported. */
export function warnOfImports(scope: Construct, service: string, queue: cdk.aws_sqs.IQueue): void {
  const advice = (what: Construct, actions: string): string =>
    `${what.node.path} is imported. Unless its policy allows ${service}.amazonaws.com ${actions}, no event arrives.`;
  if (!queue.node.defaultChild) warn(scope, advice(queue, 'sqs:SendMessage'));
  for (const key of keysOf(queue))
    if (!key.node.defaultChild) warn(scope, advice(key, 'kms:GenerateDataKey* and kms:Decrypt'));
}

function keysOf(queue: cdk.aws_sqs.IQueue): Set<cdk.aws_kms.IKey> {
  return new Set([queue, deadLetterQueueOf(queue)].flatMap((it) => it?.encryptionMasterKey ?? []));
}
