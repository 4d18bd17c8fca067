import { BeanbootError } from '#environment';

export interface BatchResponse {
  batchItemFailures: { itemIdentifier: string }[];
  /** Only for a tumbling window. */
  state?: Record<string, unknown>;
}

/**
 * Whether an interceptor's reply can stand. Lambda takes any other reply for success, so one that was meant for an HTTP
 * client would have the records deleted. So would a list of failures that the event source mapping does not read.
 */
export function isSafeReply(reply: unknown, event: unknown, reportsFailures = false): reply is BatchResponse {
  const { batchItemFailures } = Object(reply);
  const hasRecords = Object(event).Records?.length > 0;
  return !hasRecords || (Array.isArray(batchItemFailures) && (reportsFailures || !batchItemFailures.length));
}

export function refuseReply(): never {
  throw new BeanbootError(
    'INVALID_DEFINITION',
    'An interceptor answered a batch without calling next, so it is retried. To drop its records, return { batchItemFailures: [] }.',
  );
}
