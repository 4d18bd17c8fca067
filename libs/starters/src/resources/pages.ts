import { invalidValue, refuseUnknown } from './errors.js';

export interface Page<T> {
  readonly items: T[];
  /** Where the next page begins. There is none after the last. It is safe in a URL, and to hand to a client. */
  readonly cursor: string | undefined;
}

export interface PageOptions {
  /** The default is 100. Only the last page has fewer. */
  readonly limit?: number | undefined;
  /** That of the page before. */
  readonly cursor?: string | null | undefined;
}

/** Results that are fetched as they are wanted. Iterating holds one of AWS's pages at a time. */
export interface Listing<T> extends AsyncIterable<T> {
  page(options?: PageOptions): Promise<Page<T>>;
  /** Every result, in one list. */
  all(): Promise<T[]>;
}

/** One of AWS's pages. It may be empty with more to come. */
export interface Chunk<Raw> {
  readonly found: readonly Raw[];
  /** Where to go on, unless this is the end. */
  readonly next: unknown;
}

/** How to get a listing's results. */
export interface Pager<Raw, T> {
  /** `from` is a chunk's `next` or what `startAfter` gave, and `wanted` is unset if all results are. */
  fetch(from: unknown, wanted: number | undefined): Promise<Chunk<Raw>>;
  read(raw: Raw): T;
  /** The place of a result, as texts. */
  placeOf(raw: Raw): readonly string[];
  /** Where to fetch from after such a place, or `undefined` if it is none of this listing's. */
  startAfter(place: readonly string[]): unknown;
}

/** It is enough for four keys of the greatest length, however they are escaped. */
const MAX_CURSOR_LENGTH = 50_000;

/** `open` runs for each use, so what it refuses is a rejection like any other. */
export function listing<Raw, T>(open: () => Pager<Raw, T>): Listing<T> {
  async function* iterate(): AsyncGenerator<T> {
    const pager = open();
    let from: unknown;
    do {
      const { found, next } = await pager.fetch(from, undefined);
      for (const raw of found) yield pager.read(raw);
      from = next;
    } while (from);
  }
  return {
    [Symbol.asyncIterator]: iterate,
    page: async (options = {}) => pageOf(open(), options),
    async all() {
      const results: T[] = [];
      for await (const result of iterate()) results.push(result);
      return results;
    },
  };
}

/** The cursor is made from the last result that is given, so it tells nothing of those that a filter has hidden. */
async function pageOf<Raw, T>(pager: Pager<Raw, T>, options: PageOptions): Promise<Page<T>> {
  refuseUnknown(options, ['limit', 'cursor'], 'page()');
  const { limit = 100, cursor } = options;
  if (!Number.isSafeInteger(limit) || limit < 1) throw invalidValue("A page's limit is a whole number from 1 up.");

  let from = cursor === undefined || cursor === null || cursor === '' ? undefined : startOf(pager, cursor);
  let results: Raw[] = [];
  // One more than the limit shows whether there is a next page. Where a filter leaves few, each call asks for more.
  for (let wanted = limit + 1; ; wanted *= 2) {
    const { found, next } = await pager.fetch(from, wanted);
    results = results.concat(found);
    from = next;
    if (!from || results.length >= limit) break;
  }
  const last = from || results.length > limit ? results[limit - 1] : undefined;
  return {
    items: results.slice(0, limit).map((raw) => pager.read(raw)),
    cursor: last && cursorOf(pager.placeOf(last)),
  };
}

function cursorOf(place: readonly string[]): string {
  return Buffer.from(JSON.stringify(place)).toString('base64url');
}

function startOf<Raw, T>(pager: Pager<Raw, T>, cursor: string): unknown {
  const place = placeIn(cursor);
  const start = place && pager.startAfter(place);
  if (start) return start;
  throw invalidValue('This cursor is malformed, or is from another query. Pass on that of the page before as it is.');
}

function placeIn(cursor: string): string[] | undefined {
  if (typeof cursor !== 'string' || cursor.length > MAX_CURSOR_LENGTH) return;
  try {
    const place: unknown = JSON.parse(Buffer.from(cursor, 'base64url').toString());
    const isTexts = Array.isArray(place) && place.every((part) => typeof part === 'string');
    // Node's Base64 skips what it cannot read.
    return isTexts && cursorOf(place) === cursor ? place : undefined;
  } catch {
    return undefined;
  }
}
