import { BeanbootError } from 'beanboot';
import { aboutElement, invalidValue } from './errors.js';
import { backOff } from './transport/back-off.js';

/** The error `BATCH_FAILED`. All that it does not list has been done. */
export interface BatchError<T = unknown> extends BeanbootError {
  /** The items, keys or messages that are not known to be done, as they were given and in their order. */
  readonly failed: T[];
  /** For each of those, why. */
  readonly reasons: Error[];
}

/** A list, or the like of a query. All of it is read before any is sent. */
export type Elements<T> = Iterable<T> | AsyncIterable<T>;

/** An element of a list, ready to be sent. */
export interface Entry {
  readonly bytes: number;
  /** Entries of one sequence have to arrive in their order. */
  readonly sequence?: string;
  /** Of the entries that share this, only the last is sent, in the place of the first. */
  readonly identity?: string;
}

/** What a successful call has left undone. */
export interface Leftover<E> {
  readonly entry: E;
  readonly error: Error;
  readonly mayPassLater: boolean;
}

export interface Batching<E> {
  /** Such as `messages for queue incoming`. */
  readonly what: string;
  readonly maxCount: number;
  readonly maxBytes: number;
  readonly signal: AbortSignal | undefined;
  send(entries: readonly E[]): Promise<readonly Leftover<E>[]>;
}

const CALLS_AT_ONCE = 4;

/** A batch is given up after this many calls in a row that took none of it. */
const MAX_FRUITLESS_CALLS = 6;

const RESEND_BASE_MS = 50;

/**
 * Prepares every element, so that nothing is sent if one is wrong, and then sends them in batches. It gives the
 * entries, or fails with `BATCH_FAILED`.
 */
export async function inBatches<T, E extends Entry>(
  elements: Elements<T>,
  prepare: (element: T) => E | Promise<E>,
  batching: Batching<E>,
): Promise<E[]> {
  if (typeof elements !== 'object' || !elements || !(Symbol.iterator in elements || Symbol.asyncIterator in elements))
    throw invalidValue(`Give the ${batching.what} as a list.`);

  const prepared = new Map<unknown, readonly [entry: E, element: T]>();
  let count = 0;
  for await (const element of elements) {
    try {
      const entry = await prepare(element);
      prepared.set(entry.identity ?? count, [entry, element]);
      count++;
    } catch (error) {
      throw aboutElement(count, error);
    }
  }
  const entries = Array.from(prepared.values(), ([entry]) => entry);
  const failures = await new Delivery(batching).run(entries);
  if (!failures.size) return entries;

  const failed = [...prepared.values()].filter(([entry]) => failures.has(entry));
  const [cause] = failures.values();
  const message = `${failed.length} of ${entries.length} ${batching.what} failed, and the error's \`failed\` lists them. The first reason is ${cause?.name}: ${cause?.message}`;
  // Not enumerable, or a log of the error would have people's data.
  throw Object.defineProperties(new BeanbootError('BATCH_FAILED', message, { cause }), {
    failed: { value: failed.map(([, element]) => element) },
    reasons: { value: failed.map(([entry]) => failures.get(entry)) },
  });
}

class Delivery<E extends Entry> {
  private readonly failures = new Map<E, Error>();
  private readonly brokenSequences = new Set<string | undefined>();
  /** A call that failed as a whole, after its retries. The others would fare no better. */
  private stoppedBy: Error | undefined;

  constructor(private readonly batching: Batching<E>) {}

  async run(entries: readonly E[]): Promise<Map<E, Error>> {
    for (const round of roundsOf(entries)) {
      const batches = split(
        round.filter((entry) => this.mayFollow(entry)),
        this.batching,
      ).values();
      const work = async (): Promise<void> => {
        for (const batch of batches) await this.deliver(batch);
      };
      await Promise.all(Array.from({ length: CALLS_AT_ONCE }, work));
    }
    return this.failures;
  }

  private mayFollow(entry: E): boolean {
    if (entry.sequence === undefined || !this.brokenSequences.has(entry.sequence)) return true;
    this.fail(entry, new Error('It was not sent, as an earlier message of its group has failed.'));
    return false;
  }

  private async deliver(batch: readonly E[]): Promise<void> {
    let pending = batch;
    try {
      for (let fruitless = 0; pending.length;) {
        if (this.stoppedBy) throw this.stoppedBy;
        const left = await this.batching.send(pending);
        fruitless = left.length < pending.length ? 0 : fruitless + 1;
        const goesAgain = ({ mayPassLater }: Leftover<E>): boolean => mayPassLater && fruitless < MAX_FRUITLESS_CALLS;
        for (const leftover of left) if (!goesAgain(leftover)) this.fail(leftover.entry, leftover.error);
        pending = left.filter(goesAgain).map(({ entry }) => entry);
        if (pending.length) await backOff({ base: RESEND_BASE_MS, retries: fruitless }, this.batching.signal);
      }
    } catch (error) {
      this.stoppedBy ??= error as Error;
      for (const entry of pending) this.fail(entry, error as Error);
    }
  }

  private fail(entry: E, error: Error): void {
    this.failures.set(entry, error);
    this.brokenSequences.add(entry.sequence);
  }
}

/** AWS may refuse one entry of a batch and take the next. So a round has one entry of each sequence, and waits for the round before. */
function roundsOf<E extends Entry>(entries: readonly E[]): E[][] {
  const rounds: E[][] = [];
  const lengths = new Map<string | undefined, number>();
  for (const entry of entries) {
    const at = entry.sequence === undefined ? 0 : (lengths.get(entry.sequence) ?? 0);
    lengths.set(entry.sequence, at + 1);
    (rounds[at] ??= []).push(entry);
  }
  return rounds;
}

function split<E extends Entry>(entries: readonly E[], { maxCount, maxBytes }: Batching<E>): E[][] {
  const batches: E[][] = [];
  let bytes = 0;
  for (const entry of entries) {
    const last = batches.at(-1);
    if (last && last.length < maxCount && bytes + entry.bytes <= maxBytes) {
      last.push(entry);
      bytes += entry.bytes;
    } else {
      batches.push([entry]);
      bytes = entry.bytes;
    }
  }
  return batches;
}
