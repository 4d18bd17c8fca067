import type { Context as AwsContext } from 'aws-lambda';
import { maskedIn, type Context, type Dependency, type Inputs } from '#context';
import { BeanbootError, describeError } from '#environment';
import { abandonWorkOf } from '../abandonment.js';
import { timeToStop } from '../deadline.js';
import { DeadlineSettings } from '../settings.js';
import { Host } from '../host.js';
import type { IdempotencyOptions } from '../idempotency.js';
import { LambdaRecord } from '../inputs.js';
import type { LambdaHandler } from '../lambda-handler.js';
import { withCausesInStack } from '../root-cause.js';
import { needsOfSteps, throughSteps, type StepOptions } from '../steps.js';
import type { RecordSource } from '../validate/payload.js';
import { isSafeReply, refuseReply, type BatchResponse } from './batch-response.js';
import { processRecords, type Pace } from './process-records.js';
import { TumblingWindow, WindowState, type WindowedEvent } from './tumbling-window.js';

export interface BatchOptions<R> {
  /**
   * Replies with the failed records rather than throwing. Set it only if the event source mapping has
   * `ReportBatchItemFailures`: without that, Lambda takes any reply to mean that all went well.
   */
  readonly reportBatchItemFailures?: boolean;
  /** Hears of each failed record. The default logs its id and the error. */
  readonly onError?: (error: unknown, record: R) => unknown;
}

export interface OnceOptions<T> {
  /** Skips a record whose work is done, and fails one whose work is under way. `T` is what the function gets. */
  readonly idempotency?: boolean | IdempotencyOptions<T>;
}

export interface PayloadOptions<S> {
  /** A Standard Schema for each record's decoded payload. The function gets its output in place of the record. */
  readonly schema: S;
  /** With `false`, the schema sees the envelope of SNS or EventBridge, and not only what is in it. */
  readonly unwrap?: boolean;
}

/** What sets one kind of event source apart. */
export interface BatchKind<R> {
  readonly name: RecordSource;
  idOf(record: R): string | undefined;
  /** What a record has again when it is delivered again, and no other has. The default is its id. */
  identityOf?(record: R): unknown;
  paceOf(records: readonly R[]): Pace<R>;
}

type BatchEvent<R> = WindowedEvent & { Records: R[] };

export interface AllOptions<R> extends BatchOptions<R>, StepOptions {
  readonly onWindowEnd?: (window: never, ...beans: never) => unknown;
}

export function batchHandler<R>(
  kind: BatchKind<R>,
  context: Context,
  dependencies: readonly Dependency[],
  handle: (given: never, ...beans: never) => unknown,
  options: AllOptions<R> = {},
): LambdaHandler<{ Records: R[] }, BatchResponse> {
  const { reportBatchItemFailures, onError, onWindowEnd } = options;
  const needs = needsOfSteps(options);
  const host = new Host(context, dependencies, [DeadlineSettings, ...needs]);
  const call = (given: unknown, beans: unknown[]): unknown => handle(given as never, ...(beans as never));

  async function tell(error: unknown, record: R): Promise<void> {
    try {
      if (onError) await onError(error, record);
      else console.error(asText(`${kind.name} record ${kind.idOf(record)} failed:`), error);
    } catch (second) {
      console.error(asText(`onError failed on ${describeError(error)}:`), maskedIn(context, second));
    }
  }

  function serveRecord(inputs: Inputs, record: R, lambdaContext: AwsContext): Promise<unknown> {
    // A log shows the causes by itself, so the stack is left as it is.
    const serve = (work: (beans: unknown[]) => unknown): Promise<unknown> =>
      host.serve([...inputs, [LambdaRecord, record]], work, (error) => error);
    if (!needs.length) return serve((beans) => call(record, beans));

    const identity = (kind.identityOf ?? kind.idOf)(record);
    return throughSteps(context, options, { value: record, lambdaContext, source: kind.name, identity }, serve, call);
  }

  function endWindow(inputs: Inputs, window: TumblingWindow): Promise<unknown> {
    const all: Inputs = [...inputs, [LambdaRecord, undefined], [TumblingWindow, window]];
    return host.serve(all, (beans) => onWindowEnd?.(window as never, ...(beans as never)));
  }

  async function serveBatch(event: BatchEvent<R>, lambdaContext: AwsContext, inputs: Inputs): Promise<BatchResponse> {
    const records = recordsOf(kind, event);
    if (event.window && options.idempotency) {
      const message =
        "A skipped record would be missing from the window's state. Use no idempotency with a tumbling window.";
      throw new BeanbootError('INVALID_DEFINITION', message);
    }
    const errors: unknown[] = [];
    const windowState = event.window && new WindowState(event);
    const done = await processRecords(records, {
      pace: kind.paceOf(records),
      budget: timeToStop(lambdaContext, context.get(DeadlineSettings).deadlineMargin),
      process: (record) =>
        windowState?.transact((window) => serveRecord([...inputs, [TumblingWindow, window]], record, lambdaContext)) ??
        serveRecord(inputs, record, lambdaContext),
      onError(error, record) {
        errors.push(error);
        return tell(error, record);
      },
      onAbandon: () => abandonWorkOf(lambdaContext),
    });

    const left = records.filter((_, at) => !done[at]).flatMap((record) => kind.idOf(record) ?? []);
    if (left.length && !reportBatchItemFailures) {
      throw batchError(`${left.length} of ${records.length} ${kind.name} records were not processed`, errors);
    }
    if (onWindowEnd && event.isFinalInvokeForWindow && !left.length) {
      await windowState?.transact((window) => endWindow(inputs, window));
    }
    const batchItemFailures = left.map((itemIdentifier) => ({ itemIdentifier }));
    return windowState ? { batchItemFailures, state: windowState.committed } : { batchItemFailures };
  }

  function handler(event: BatchEvent<R>, lambdaContext: AwsContext): Promise<BatchResponse> {
    let serving: Promise<BatchResponse> | undefined;
    return host.invokeInParts(
      { kind: 'batch', event, context: lambdaContext },
      (inputs) => (serving = serveBatch(event, lambdaContext, inputs)),
      (reply) => (isSafeReply(reply, event, reportBatchItemFailures) ? reply : (serving ?? refuseReply())),
    );
  }
  return Object.assign(handler, { ready: host.ready });
}

function recordsOf<R>(kind: BatchKind<R>, event: Partial<BatchEvent<R>> | undefined): R[] {
  // The last invocation for a window may come without any.
  const records = event?.Records ?? (event?.window && []);
  if (Array.isArray(records) && records.every((record) => record && kind.idOf(record))) return records;
  throw new TypeError(`This is no ${kind.name} event: it lacks Records with ids. Check the function's trigger.`);
}

function batchError(what: string, errors: readonly unknown[]): unknown {
  const summary = `${what}, so the whole batch is retried`;
  return errors.length
    ? withCausesInStack(new AggregateError(errors, `${summary}. First error: ${describeError(errors[0])}`))
    : new BeanbootError('TIMEOUT', `${summary}. Time ran short: lower the batch size or raise the timeout.`);
}

/** The console takes a `%` in its first argument for the start of a format. */
function asText(text: string): string {
  return text.replaceAll('%', '%%');
}
