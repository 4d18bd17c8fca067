/** The known name that `name` is most likely a slip for, if any is within so many edits. */
export function nearest(
  name: string,
  known: Iterable<string>,
  most = Math.min(name.length / 3, 3),
): string | undefined {
  let best: string | undefined;
  let least = most + 1;
  for (const other of known) {
    if (Math.abs(other.length - name.length) >= least) continue;
    const edits = distance(name.toLowerCase(), other.toLowerCase(), least);
    if (edits < least) [best, least] = [other, edits];
  }
  return best;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const near = nearest(name, known);
  return near ? ` Did you mean ${near}?` : '';
}

/** How many letters must be added, dropped, changed or swapped. It stops counting at `limit`. */
function distance(a: string, b: string, limit: number, i = 0, j = 0): number {
  while (i < a.length && a[i] === b[j]) [i, j] = [i + 1, j + 1];
  if (i === a.length || j === b.length) return a.length - i + b.length - j;
  if (limit <= 1) return 1;
  const after = (skipA: number, skipB: number): number => distance(a, b, limit - 1, i + skipA, j + skipB);
  const isSwap = a[i] === b[j + 1] && a[i + 1] === b[j];
  return 1 + Math.min(after(1, 0), after(0, 1), after(1, 1), isSwap ? after(2, 2) : limit);
}
