import type { HandlerFacts } from '#lambda';
import type { Statement, Trigger } from './format.js';
import { DEFAULT_ROUTE, routeFault } from './routes.js';
import { scheduleFault } from './schedule.js';

export function triggersOf({ http, schedule, feed, reportsFailures }: HandlerFacts): Trigger[] {
  if (http) return [{ kind: 'http', routes: [http.serves ?? DEFAULT_ROUTE].flat() }];
  if (schedule !== undefined) {
    return [{ ...(typeof schedule === 'object' ? schedule : { expression: schedule }), kind: 'schedule' }];
  }
  if (!feed) return [];
  const { name: from, shape } = feed.resource;
  const kind = shape.kind === 'table' ? 'stream' : shape.kind;
  return [{ kind, from, ...feed.event, reportBatchItemFailures: !!reportsFailures } as Trigger];
}

export function triggerFaults(trigger: Trigger): string[] {
  if (trigger.kind === 'schedule') {
    const { kind: _, expression, timeZone, ...others } = trigger;
    const unknown = Object.keys(others).map((name) => `A schedule has an expression and a timeZone, and no ${name}.`);
    return [unknown, scheduleFault(expression, timeZone) ?? []].flat();
  }
  if (trigger.kind !== 'http') return [];
  if (!trigger.routes.length) return ['It serves no route. Name one, or leave serves out.'];
  return trigger.routes.flatMap((route) => routeFault(route) ?? []);
}

/** Lambda reads a queue or a stream with the function's own role. */
export function statementsFor(trigger: Trigger, name: string): Statement[] {
  if (!('from' in trigger)) return [];
  const because = [name, 'its trigger'];
  if (trigger.kind === 'stream') {
    const actions = ['DescribeStream', 'GetRecords', 'GetShardIterator', 'ListStreams'].map((it) => `dynamodb:${it}`);
    return [{ actions, resources: [`\${resources.${trigger.from}.streamArn}`], because }];
  }
  const arn = trigger.kind === 'queue' ? `\${resources.${trigger.from}.arn}` : '${trigger.arn}';
  return [
    { actions: ['sqs:ReceiveMessage', 'sqs:DeleteMessage', 'sqs:GetQueueAttributes'], resources: [arn], because },
  ];
}
