/** Texts are filed by so many characters at a time. None is shorter. */
const STEP = 4;

/** Further in, hardly any two texts are still alike. */
const MAX_FILED = 32;

/** A secret that could as well be a piece of a longer word or number. */
const SHORT_AND_PLAIN = /^([a-z]{1,8}|\d{1,8})$/;

export type Range = [start: number, end: number];

/** The texts that begin alike. */
interface Branch {
  texts?: Set<string>;
  next?: Map<number, Branch>;
}

/** Finds any of many texts in one pass, so that more of them do not make a search slower. */
export class Finder {
  private readonly root: Branch = {};

  add(text: string): void {
    let branch = this.root;
    for (let at = 0; at + STEP <= Math.min(text.length, MAX_FILED); at += STEP) {
      const next = (branch.next ??= new Map());
      branch = next.get(codeAt(text, at)) ?? {};
      next.set(codeAt(text, at), branch);
    }
    (branch.texts ??= new Set()).add(text);
  }

  /** Where they are, in order. Those that overlap make one range. */
  rangesIn(text: string): Range[] {
    const ranges: Range[] = [];
    for (let at = 0; this.root.next && at + STEP <= text.length; at++) {
      const length = this.longestAt(text, at);
      if (!length) continue;
      const last = ranges.at(-1);
      if (last && at < last[1]) last[1] = Math.max(last[1], at + length);
      else ranges.push([at, at + length]);
    }
    return ranges;
  }

  private longestAt(text: string, start: number): number {
    let longest = 0;
    let branch: Branch | undefined = this.root;
    for (let at = start; (branch = branch.next?.get(codeAt(text, at))); at += STEP) {
      for (const it of branch.texts ?? []) if (it.length > longest && isAt(text, start, it)) longest = it.length;
    }
    return longest;
  }
}

function isAt(text: string, at: number, wanted: string): boolean {
  if (!text.startsWith(wanted, at)) return false;
  if (!SHORT_AND_PLAIN.test(wanted)) return true;
  // It counts only as a whole word, which may follow an escape such as `\n` or `%20`.
  const followsWord = /(?<!\\|%.)\w$/.test(text.slice(Math.max(at - 3, 0), at));
  return !followsWord && !/\w/.test(text.charAt(at + wanted.length));
}

/** A small number that stands for the characters at a place. */
function codeAt(text: string, at: number): number {
  let code = 0;
  for (let next = at; next < at + STEP; next++) code = (code << 7) ^ (text.charCodeAt(next) & 0x7f);
  return code;
}
