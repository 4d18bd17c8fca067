/** How the records of a batch may be taken. */
export type Pace<R> =
  | { readonly concurrency: number }
  /** One at a time, and none after a failure in its own group. */
  | { readonly groupOf: (record: R) => unknown };

export interface Processing<R> {
  readonly pace: Pace<R>;
  /** Milliseconds after which no record is started. */
  readonly budget: number;
  process(record: R): Promise<unknown>;
  onError(error: unknown, record: R): Promise<void>;
  /** Called if the time is up while records are running. */
  onAbandon(): void;
  /** Whether the batch has been answered for, and comes again. No record is started then. */
  isGivenUp(): boolean;
}

/** Says of each record whether it was processed to the end, without error, in time. */
export function processRecords<R>(records: readonly R[], processing: Processing<R>): Promise<boolean[]> {
  const { pace, budget, process, onError } = processing;
  // The clock is read, because a timer cannot fire between records that never yield to the event loop.
  const stopAt = Date.now() + budget;
  const attempt = async (record: R): Promise<boolean> => {
    if (Date.now() >= stopAt || processing.isGivenUp()) return false;
    try {
      await process(record);
      return true;
    } catch (error) {
      await onError(error, record);
      return false;
    }
  };
  return 'groupOf' in pace
    ? inOrder(records, pace.groupOf, attempt)
    : sideBySide(records, pace.concurrency, attempt, processing);
}

/**
 * It waits for a running record however long that takes. Left behind, the record could finish after its own retry, and
 * undo later ones. If it outlasts the function's timeout, Lambda ends the process, and the record with it.
 */
async function inOrder<R>(
  records: readonly R[],
  groupOf: (record: R) => unknown,
  attempt: (record: R) => Promise<boolean>,
): Promise<boolean[]> {
  const stopped = new Set<unknown>();
  const done: boolean[] = [];
  for (const record of records) {
    const isDone = !stopped.has(groupOf(record)) && (await attempt(record));
    if (!isDone) stopped.add(groupOf(record));
    done.push(isDone);
  }
  return done;
}

/** It stops waiting when the time is up, so that the records which are done are not delivered again. */
async function sideBySide<R>(
  records: readonly R[],
  concurrency: number,
  attempt: (record: R) => Promise<boolean>,
  { budget, onAbandon }: Processing<R>,
): Promise<boolean[]> {
  const done = records.map(() => false);
  const waiting = records.entries();
  let isTimeUp = false;
  async function work(): Promise<void> {
    for (const [at, record] of waiting) {
      if (isTimeUp) return;
      done[at] = await attempt(record);
    }
  }

  let timer: NodeJS.Timeout | undefined;
  isTimeUp = await new Promise<boolean>((resolve) => {
    if (budget < Infinity) timer = setTimeout(resolve, Math.max(budget, 0), true);
    void Promise.all(Array.from({ length: Math.min(concurrency, records.length) }, work)).then(() => resolve(false));
  });
  clearTimeout(timer);
  if (isTimeUp) onAbandon();
  return [...done];
}
