import type { Context as AwsContext } from 'aws-lambda';
import { maskedIn, type Context, type Dependency } from '#context';
import { BeanbootError, describeError } from '#environment';
import { DeadlineSettings, timeToStop } from '../deadline.js';
import { Host } from '../host.js';
import { LambdaRecord } from '../inputs.js';
import type { LambdaHandler } from '../lambda-handler.js';
import { withCausesInStack } from '../root-cause.js';
import { processRecords } from './process-records.js';

export interface BatchOptions<R> {
  /**
   * Replies with the failed records rather than throwing. Set it only if the event source mapping has
   * `ReportBatchItemFailures`: without that, Lambda takes any reply to mean that all went well.
   */
  readonly reportBatchItemFailures?: boolean;
  /** Hears of each failed record. The default logs its id and the error. */
  readonly onError?: (error: unknown, record: R) => unknown;
}

export interface BatchResponse {
  batchItemFailures: { itemIdentifier: string }[];
}

/** What sets one kind of event source apart. */
export interface BatchKind<R> {
  readonly name: string;
  idOf(record: R): string | undefined;
  /** How many records may be under way at once, or `ordered`: one at a time, and none after a failure. */
  paceOf(records: readonly R[]): number | 'ordered';
}

export function batchHandler<R>(
  kind: BatchKind<R>,
  context: Context,
  dependencies: readonly Dependency[],
  handle: (record: R, ...beans: never) => unknown,
  { reportBatchItemFailures, onError }: BatchOptions<R> = {},
): LambdaHandler<{ Records: R[] }, BatchResponse> {
  const host = new Host(context, [...dependencies, DeadlineSettings]);
  const tell = async (error: unknown, record: R): Promise<void> => {
    try {
      if (onError) await onError(error, record);
      else console.error(`${kind.name} record ${kind.idOf(record)?.replaceAll('%', '%%')} failed:`, error);
    } catch (second) {
      console.error(`onError failed on ${describeError(error).replaceAll('%', '%%')}:`, maskedIn(context, second));
    }
  };

  async function handler(event: { Records: R[] }, lambdaContext: AwsContext): Promise<BatchResponse> {
    const inputs = host.inputsFor(event, lambdaContext);
    const records = event?.Records;
    if (!Array.isArray(records) || !records.every((record) => record && kind.idOf(record))) {
      throw new TypeError(`This is no ${kind.name} event: it lacks Records with ids. Check the function's trigger.`);
    }
    if (!host.started) await host.start();

    const errors: unknown[] = [];
    const done = await processRecords(records, {
      pace: kind.paceOf(records),
      budget: timeToStop(lambdaContext, context.get(DeadlineSettings).deadlineMargin),
      process: (record) =>
        host.serve(
          [...inputs, [LambdaRecord, record]],
          (beans) => handle(record, ...(beans.slice(0, -1) as never)),
          // A log shows the causes by itself.
          (error) => error,
        ),
      onError(error, record) {
        errors.push(error);
        return tell(error, record);
      },
    });

    const left = records.filter((_, at) => !done[at]).flatMap((record) => kind.idOf(record) ?? []);
    if (reportBatchItemFailures || !left.length) {
      return { batchItemFailures: left.map((itemIdentifier) => ({ itemIdentifier })) };
    }
    const summary = `${left.length} of ${records.length} ${kind.name} records were not processed, so the whole batch is retried`;
    if (errors.length) {
      throw withCausesInStack(new AggregateError(errors, `${summary}. First error: ${describeError(errors[0])}`));
    }
    throw new BeanbootError('TIMEOUT', `${summary}. Time ran short: lower the batch size or raise the timeout.`);
  }
  return Object.assign(handler, { ready: host.ready });
}
