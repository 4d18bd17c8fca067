import { toDuration } from './binding/duration.js';
import { LayeredEnvironment } from './environment.js';
import { BeanbootError } from './errors/beanboot-error.js';
import { describeError } from './errors/causes.js';
import { loadSources, type Source } from './source.js';
import type { Layer } from './sources/layer.js';

/** How long a caller waits for a source before it goes on with the last good values. */
const PATIENCE_MS = 2000;

/** A source that has failed is left alone for this long, or for its `maxAge` if that is less. */
const RETRY_MS = 10_000;

/** The least time between two reloads that are asked for, so that a wrong password cannot flood the source. */
const MIN_GAP_MS = 250;

/** By what a source first gave, which a context shares with its children. */
const readers = /* @__PURE__ */ new WeakMap<object, SourceReader>();

/** Keeps the latest good layers of one source. Nothing runs in the background, where Lambda would freeze it. */
class SourceReader {
  /** There are none until it has been read again. */
  latest: readonly Layer[] | undefined;
  readonly #maxAge: number;
  #staleAt: number;
  #lastAskedAt = -Infinity;
  #reading: Promise<void> | undefined;
  #next: Promise<void> | undefined;
  #begun = 0;
  #adopted = 0;

  constructor(
    private readonly source: Source,
    loadedAt: number,
    private readonly environment: LayeredEnvironment,
  ) {
    this.#maxAge = maxAgeOf(source);
    this.#staleAt = loadedAt + this.#maxAge;
  }

  readIfStale(): Promise<void> | undefined {
    return Date.now() >= this.#staleAt ? (this.#reading ?? this.#begin()) : undefined;
  }

  /** A read that is under way may have missed the change, so callers share only one that has yet to begin. */
  readNow(): Promise<void> {
    return (this.#next ??= this.#readAfterGap());
  }

  async #readAfterGap(): Promise<void> {
    const gap = this.#lastAskedAt + MIN_GAP_MS - Date.now();
    await (gap > 0 && new Promise((resolve) => setTimeout(resolve, gap)));
    this.#next = undefined;
    this.#lastAskedAt = Date.now();
    await this.#begin();
  }

  #begin(): Promise<void> {
    const reading = this.#read().finally(() => {
      if (this.#reading === reading) this.#reading = undefined;
    });
    return (this.#reading = reading);
  }

  /** It never rejects. An answer that comes too late still counts, unless a later one has overtaken it. */
  async #read(): Promise<void> {
    const number = ++this.#begun;
    const loading = loadSources([this.source], this.environment).then((layers) => {
      if (number < this.#adopted) return;
      this.#adopted = number;
      this.latest = layers;
      this.#staleAt = Date.now() + this.#maxAge;
    });

    let timer: NodeJS.Timeout | undefined;
    const tooLate = new Promise((_, reject) => {
      timer = setTimeout(reject, PATIENCE_MS, `Source ${this.source.name} has not answered in ${PATIENCE_MS} ms`);
    });
    try {
      await Promise.race([loading, tooLate]);
    } catch (error) {
      if (this.#maxAge < Infinity) this.#staleAt = Date.now() + Math.min(this.#maxAge, RETRY_MS);
      warnOfFailedReload(error, this.environment);
    } finally {
      clearTimeout(timer);
    }
  }
}

export function warnOfFailedReload(error: unknown, { secrets }: LayeredEnvironment): void {
  console.warn(`beanboot: a reload failed, so the last good settings stay. ${secrets.mask(describeError(error))}`);
}

function maxAgeOf({ name, maxAge = Infinity }: Source): number {
  const milliseconds = typeof maxAge === 'string' ? toDuration(maxAge, 'ms') : maxAge;
  if (milliseconds !== undefined && milliseconds >= 0) return milliseconds;
  throw new BeanbootError(
    'INVALID_SOURCE',
    `The maxAge of ${name} is ${maxAge}. Give milliseconds, or text such as '5m'.`,
  );
}

/** An environment as it is now: the one of the start, with what its sources have given since. */
export class Reloader {
  readonly #readers = new Map<Layer['loadedFrom'], SourceReader>();
  #seen: (readonly Layer[] | undefined)[];
  #current: LayeredEnvironment;

  constructor(private readonly atStart: LayeredEnvironment) {
    for (const { loadedFrom } of atStart.layers) {
      const source = loadedFrom?.[0] as Source | undefined;
      if (!loadedFrom || !source || (source.maxAge === undefined && !source.secret)) continue;
      const reader = readers.get(loadedFrom) ?? new SourceReader(source, loadedFrom[1], atStart);
      readers.set(loadedFrom, reader);
      this.#readers.set(loadedFrom, reader);
    }
    this.#seen = Array.from(this.#readers, () => undefined);
    this.#current = atStart;
  }

  /** Reads the sources that are older than their `maxAge`. */
  async fresh(): Promise<LayeredEnvironment> {
    await Promise.all(Array.from(this.#readers.values(), (reader) => reader.readIfStale()));
    return this.#latest();
  }

  /** Reads every source that has a `maxAge` or is secret. */
  async reloaded(): Promise<LayeredEnvironment> {
    await Promise.all(Array.from(this.#readers.values(), (reader) => reader.readNow()));
    return this.#latest();
  }

  /** It stays the same object until a source has been read again. */
  #latest(): LayeredEnvironment {
    const latest = Array.from(this.#readers.values(), (reader) => reader.latest);
    if (latest.every((layers, at) => layers === this.#seen[at])) return this.#current;

    const { layers, options, secrets } = this.atStart;
    const replaced = new Set(layers.flatMap((layer) => this.#readers.get(layer.loadedFrom)?.latest ?? layer));
    this.#seen = latest;
    this.#current = new LayeredEnvironment([...replaced], 0, options, secrets);
    return this.#current;
  }
}
