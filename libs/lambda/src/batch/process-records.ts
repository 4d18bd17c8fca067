export interface Processing<R> {
  readonly pace: number | 'ordered';
  /** Milliseconds after which no record is started and none is waited for. */
  readonly budget: number;
  process(record: R): Promise<unknown>;
  onError(error: unknown, record: R): Promise<void>;
}

/** Says of each record whether it was processed to the end, without error, in time. */
export async function processRecords<R>(
  records: readonly R[],
  { pace, budget, process, onError }: Processing<R>,
): Promise<boolean[]> {
  const done = records.map(() => false);
  // The clock is read too, because a timer cannot fire between records that never yield to the event loop.
  const stopAt = Date.now() + budget;
  let stopped = false;
  let next = 0;

  async function work(): Promise<void> {
    while (next < records.length && !stopped && Date.now() < stopAt) {
      const at = next++;
      const record = records[at] as R;
      try {
        await process(record);
        done[at] = true;
      } catch (error) {
        if (pace === 'ordered') stopped = true;
        await onError(error, record);
      }
    }
  }

  let timer: NodeJS.Timeout | undefined;
  await new Promise((resolve) => {
    if (budget < Infinity) timer = setTimeout(resolve, Math.max(budget, 0));
    void Promise.all(Array.from({ length: pace === 'ordered' ? 1 : Math.min(pace, records.length) }, work)).then(
      resolve,
    );
  });
  stopped = true;
  clearTimeout(timer);
  return [...done];
}
