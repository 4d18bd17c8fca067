/** No text that is looked for is shorter. */
const START_LENGTH = 4;

/** A secret that could as well be a piece of a longer word or number. */
const SHORT_AND_PLAIN = /^([a-z]{1,8}|\d{1,8})$/;

export type Range = [start: number, end: number];

/** Finds any of many texts in one pass, so that more of them do not make a search slower. */
export class Finder {
  private readonly texts = new Set<string>();
  /** The lengths of the texts that begin alike, longest first. */
  private readonly lengthsByStart = new Map<number, number[]>();

  add(text: string): void {
    const lengths = this.lengthsByStart.get(startAt(text, 0)) ?? [];
    if (!lengths.includes(text.length)) lengths.push(text.length);
    this.lengthsByStart.set(
      startAt(text, 0),
      lengths.sort((a, b) => b - a),
    );
    this.texts.add(text);
  }

  /** Where they are, in order. Those that overlap make one range. */
  rangesIn(text: string): Range[] {
    const ranges: Range[] = [];
    for (let at = 0; this.texts.size && at <= text.length - START_LENGTH; at++) {
      const length = this.lengthsByStart.get(startAt(text, at))?.find((it) => this.isAt(text, at, it));
      if (!length) continue;
      const last = ranges.at(-1);
      if (last && at < last[1]) last[1] = Math.max(last[1], at + length);
      else ranges.push([at, at + length]);
    }
    return ranges;
  }

  private isAt(text: string, at: number, length: number): boolean {
    const piece = text.slice(at, at + length);
    if (piece.length < length || !this.texts.has(piece)) return false;
    if (!SHORT_AND_PLAIN.test(piece)) return true;
    // It counts only as a whole word, which may follow an escape such as `\n` or `%20`.
    const followsWord = /(?<!\\|%.)\w$/.test(text.slice(Math.max(at - 3, 0), at));
    return !followsWord && !/\w/.test(text.charAt(at + length));
  }
}

/** A small number that stands for the characters at a place. */
function startAt(text: string, at: number): number {
  let hash = 0;
  for (let next = at; next < at + START_LENGTH; next++) hash = (hash << 7) ^ (text.charCodeAt(next) & 0x7f);
  return hash;
}
