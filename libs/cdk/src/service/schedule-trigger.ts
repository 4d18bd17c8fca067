import * as cdk from 'aws-cdk-lib';
import { scheduleFault, type Trigger } from '#manifest';
import { mistake } from './mistakes.js';
import type { TriggerParts } from './props.js';
import { newDeadLetterQueue } from './queues.js';
import { allowProps, type Site } from './site.js';

/** One queue keeps both the calls that Scheduler could not make, and the runs that have failed. */
export function addScheduleTrigger(site: Site, declared: Extract<Trigger, { kind: 'schedule' }>): TriggerParts {
  const { lambda, props } = site;
  allowProps(site, 'schedule', ['enabled', 'schedule', 'timeZone', 'input', 'deadLetterQueue']);
  const { schedule: expression = declared.expression, timeZone: zone = declared.timeZone, enabled, input } = props;
  const timeZone = typeof zone === 'object' ? zone.timezoneName : zone;
  const fault = ![expression, timeZone].some((it) => cdk.Token.isUnresolved(it)) && scheduleFault(expression, timeZone);
  if (fault) throw mistake(lambda, fault);

  const deadLetterQueue = props.deadLetterQueue ?? lambda.deadLetterQueue ?? newDeadLetterQueue(lambda, 'Dead letters');
  if (deadLetterQueue.fifo)
    throw mistake(lambda, 'Neither Lambda nor Scheduler sends to a FIFO queue. Give it a standard deadLetterQueue.');
  keepFailedRuns(site, deadLetterQueue);
  const { Schedule, ScheduleExpression, ScheduleTargetInput } = cdk.aws_scheduler;
  const role = new cdk.aws_iam.Role(lambda, 'Scheduler role', {
    assumedBy: new cdk.aws_iam.ServicePrincipal('scheduler.amazonaws.com', {
      conditions: { StringEquals: { 'aws:SourceAccount': lambda.env.account } },
    }),
  });
  deadLetterQueue.encryptionMasterKey?.grant(role, 'kms:Decrypt', 'kms:GenerateDataKey*');
  const schedule = new Schedule(lambda, 'Schedule', {
    schedule: ScheduleExpression.expression(expression, timeZone ? cdk.TimeZone.of(timeZone) : undefined),
    target: new cdk.aws_scheduler_targets.LambdaInvoke(lambda, {
      role,
      deadLetterQueue,
      input: input && ScheduleTargetInput.fromObject(input),
    }),
    enabled,
  });
  return { schedule, deadLetterQueue };
}

/** It is the function's dead-letter queue, which leaves its destinations free for the stack to choose. */
function keepFailedRuns({ lambda }: Site, queue: cdk.aws_sqs.IQueue): void {
  const resource = lambda.node.defaultChild as cdk.aws_lambda.CfnFunction;
  if (resource.deadLetterConfig) return;
  resource.deadLetterConfig = { targetArn: queue.queueArn };
  lambda.addToRolePolicy(
    new cdk.aws_iam.PolicyStatement({ actions: ['sqs:SendMessage'], resources: [queue.queueArn] }),
  );
  queue.encryptionMasterKey?.grant(lambda, 'kms:Decrypt', 'kms:GenerateDataKey*');
}
