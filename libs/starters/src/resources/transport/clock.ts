/** AWS refuses a signature that is five minutes off. */
const MAX_SKEW_MS = 4 * 60_000;

/** The time as AWS has it. */
export class Clock {
  offset = 0;

  /** As a signature has it. */
  stamp(): string {
    return new Date(Date.now() + this.offset).toISOString().replace(/[-:]|\.\d+/g, '');
  }

  /** A reply with an age is from a cache, and its date is old. */
  learn({ date, age }: { readonly date?: string; readonly age?: string }): void {
    const skew = date && age === undefined ? Date.parse(date) - Date.now() : NaN;
    if (!Number.isNaN(skew)) this.offset = Math.abs(skew) < MAX_SKEW_MS ? 0 : skew;
  }

  /** Whether a request that was signed with this offset had the wrong time. */
  hasMovedFrom(offset: number): boolean {
    return Math.abs(this.offset - offset) >= MAX_SKEW_MS;
  }
}
