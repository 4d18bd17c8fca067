import { BeanbootError } from '#environment';
import type { WindowedEvent, WindowState } from './tumbling-window.js';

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

/** Lambda counts a reply to a tumbling window as failed unless it has a state. `reached` is what its records came to. */
export function withWindowState(
  reply: unknown,
  event: WindowedEvent | undefined,
  reached: WindowState | undefined,
): unknown {
  if (!event?.window || Object(reply).state) return reply;
  const given = typeof reply === 'object' ? reply : undefined;
  return { batchItemFailures: [], ...given, state: reached?.committed ?? event.state ?? {} };
}

export function refuseReply(): never {
  throw new BeanbootError(
    'INVALID_DEFINITION',
    'An interceptor or a step answered a batch without calling next, so it is retried. To drop its records, return { batchItemFailures: [] }.',
  );
}
