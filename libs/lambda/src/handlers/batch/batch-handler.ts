import type { Context as AwsContext } from 'aws-lambda';
import type { Context, Dependency, Inputs } from '#context';
import { BeanbootError, describeError } from '#environment';
import { timeToStop } from '../../runtime/deadline.js';
import { Host, type Parts } from '../../runtime/host.js';
import { LambdaRecord } from '../../runtime/inputs.js';
import { DeadlineSettings, ReportSettings } from '../../runtime/settings.js';
import { handlerSteps, type StepOptions } from '../../steps/handler-steps.js';
import type { IdempotencyOptions } from '../../steps/idempotency.js';
import { Interceptor, interceptorSteps } from '../../steps/interceptors.js';
import type { RecordSource } from '../../steps/validation/payload.js';
import { withCausesInStack } from '../../runtime/root-cause.js';
import type { LambdaHandler } from '../lambda-handler.js';
import { failuresIn, isSafeReply, refuseReply, withWindowState, type BatchResponse } from './batch-response.js';
import { feedIn } from './from.js';
import { processRecords, type Pace } from './process-records.js';
import { endsWindow, TumblingWindow, WindowState, type WindowDraft, type WindowedEvent } from './tumbling-window.js';

export interface BatchOptions<R> {
  /**
   * Replies with the failed records rather than throwing. Set it only if the event source mapping has
   * `ReportBatchItemFailures`: without that, Lambda takes any reply to mean that all went well. With `from`, the
   * default is what the setting `beanboot.lambda.report-batch-item-failures` says.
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
  readonly from?: unknown;
  readonly onWindowEnd?: (window: never, ...beans: never) => unknown;
}

export function batchHandler<R>(
  kind: BatchKind<R>,
  context: Context,
  dependencies: readonly Dependency[],
  handle: (given: never, ...beans: never) => unknown,
  options: AllOptions<R> = {},
): LambdaHandler<{ Records: R[] }, BatchResponse> {
  const { onError, onWindowEnd } = options;
  const feed = feedIn(options, kind.name);
  const reportsFailures = options.reportBatchItemFailures ?? (feed ? 'if told' : false);
  const own = handlerSteps(
    context,
    handle,
    { schema: options.schema, unwrap: options.unwrap, idempotency: options.idempotency, feed },
    kind.name,
  );
  const host = new Host(context, dependencies, {
    dependsOn: [DeadlineSettings, ...(feed ? [ReportSettings] : []), ...own.dependencies],
    outer: Interceptor,
    facts: { feed, reportsFailures },
  });
  let isTold: boolean | undefined;
  const mayReport = (): boolean =>
    reportsFailures === 'if told' ? (isTold ??= context.get(ReportSettings).reportBatchItemFailures) : reportsFailures;

  async function tell(parts: Parts, error: unknown, record: R): Promise<void> {
    try {
      if (onError) await onError(error, record);
      else parts.logError(error, `${kind.name} record ${kind.idOf(record)} failed`);
    } catch (second) {
      parts.logError(second, `onError failed on ${describeError(error)}`);
    }
  }

  function startRecord(parts: Parts, record: R, draft: WindowDraft | undefined): ReturnType<Parts['start']> {
    const inputs: Inputs = draft ? [[TumblingWindow, draft.window]] : [];
    return parts.start('record', [...inputs, [LambdaRecord, record]], {
      input: record,
      steps: () => own.forUnit((kind.identityOf ?? kind.idOf)(record)),
      handle(given, beans) {
        draft?.begin();
        return handle(given as never, ...(beans as never));
      },
    });
  }

  function endWindow(parts: Parts, event: unknown, { window, begin }: WindowDraft): Promise<void> {
    const inputs: Inputs = [
      [LambdaRecord, undefined],
      [TumblingWindow, window],
    ];
    return parts.start('event', inputs, {
      input: event,
      steps: () => [],
      handle(_, beans) {
        begin();
        return onWindowEnd?.(window as never, ...(beans as never));
      },
    }).done;
  }

  async function serveBatch(
    parts: Parts,
    event: BatchEvent<R>,
    lambdaContext: AwsContext,
    windowState: WindowState | undefined,
    comesAgain: () => boolean,
  ): Promise<BatchResponse> {
    const records = recordsOf(kind, event);
    if (event.window && options.idempotency) {
      const message =
        "A skipped record would be missing from the window's state. Use no idempotency with a tumbling window.";
      throw new BeanbootError('INVALID_DEFINITION', message);
    }
    const errors: unknown[] = [];
    const running = new Set<{ abandon(): void }>();
    const abandon = (): void => running.forEach((part) => part.abandon());
    let isGivenUp = false;
    parts.onAnswer(() => (isGivenUp = comesAgain()) && abandon());
    function serveRecord(record: R, draft?: WindowDraft): Promise<void> {
      const part = startRecord(parts, record, draft);
      running.add(part);
      return part.done.finally(() => running.delete(part));
    }
    const done = await processRecords(records, {
      pace: kind.paceOf(records),
      budget: timeToStop(lambdaContext, context.get(DeadlineSettings).deadlineMargin),
      process: (record) =>
        windowState?.transact(kind.idOf(record), (draft) => serveRecord(record, draft)) ?? serveRecord(record),
      onError(error, record) {
        errors.push(error);
        return tell(parts, error, record);
      },
      onAbandon: abandon,
      isGivenUp: () => isGivenUp,
    });

    const left = records.filter((_, at) => !done[at]).flatMap((record) => kind.idOf(record) ?? []);
    if (left.length && !mayReport()) {
      throw batchError(`${left.length} of ${records.length} ${kind.name} records were not processed`, errors);
    }
    if (onWindowEnd && endsWindow(event) && !left.length) {
      await windowState?.transact(undefined, (draft) => endWindow(parts, event, draft));
    }
    const batchItemFailures = left.map((itemIdentifier) => ({ itemIdentifier }));
    return windowState ? { batchItemFailures, state: windowState.committed } : { batchItemFailures };
  }

  function handler(event: BatchEvent<R>, lambdaContext: AwsContext): Promise<BatchResponse> {
    const invocation = { kind: 'batch', event, context: lambdaContext } as const;
    let serving: Promise<BatchResponse> | undefined;
    let windowState: WindowState | undefined;
    let isAcknowledged = false;
    const hasWork = event?.Records?.length > 0 || (!!onWindowEnd && endsWindow(event));
    return host.invokeInParts(invocation, {
      steps: (scope) => interceptorSteps(scope, invocation),
      divide(parts) {
        windowState = event?.window && new WindowState(event);
        return (serving = serveBatch(parts, event, lambdaContext, windowState, () => !isAcknowledged));
      },
      async deliver(answer, chain) {
        if (isSafeReply(answer, hasWork, mayReport())) {
          isAcknowledged = !failuresIn(answer).length;
          return withWindowState(answer, event, windowState);
        }
        // The records may all have passed, and an interceptor's commit have failed after them.
        const result = await chain.settled();
        if (!result.ok) throw result.error;
        return serving ?? refuseReply();
      },
    }) as Promise<BatchResponse>;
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
