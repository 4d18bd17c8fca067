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
export function isSafeReply(reply: unknown, hasWork: boolean, reportsFailures = false): reply is BatchResponse {
  const { batchItemFailures } = Object(reply);
  return !hasWork || (Array.isArray(batchItemFailures) && (reportsFailures || !batchItemFailures.length));
}

/** Lambda counts a reply to a tumbling window as failed unless it has a state. `reached` is what its records came to. */
export function withWindowState(
  reply: unknown,
  event: WindowedEvent | undefined,
  reached: WindowState | undefined,
): unknown {
  if (!event?.window || Object(reply).state) return reply;
  const given = typeof reply === 'object' ? reply : undefined;
  const failed = failuresIn(reply);
  if (!reached || !failed.some((id) => reached.counted.has(id)))
    return { batchItemFailures: [], ...given, state: reached?.committed ?? event.state ?? {} };
  // A record that comes again must not be in the state, and only that from before the first one is known.
  const again = [...new Set([...reached.counted, ...failed])].map((itemIdentifier) => ({ itemIdentifier }));
  return { ...given, batchItemFailures: again, state: event.state ?? {} };
}

export function failuresIn(reply: unknown): string[] {
  const { batchItemFailures } = Object(reply);
  return Array.isArray(batchItemFailures) ? batchItemFailures.map((it) => it?.itemIdentifier) : [];
}

export function refuseReply(): never {
  throw new BeanbootError(
    'INVALID_DEFINITION',
    'An interceptor or a step answered a batch without calling next, so it is retried. To drop its records, return { batchItemFailures: [] }.',
  );
}
