/** A string with any colon after it, or a number. One that is cut off counts too, or it would be searched again from each quote in it. */
const JSON_VALUE = /("[^"\\]*(?:\\.[^"\\]*)*"?)(\s*:)?|-?\d[\d.eE+-]*/gs;

/** No schema gets that far down, so none can quote what lies there. */
const MAX_DEPTH = 20_000;

/** Each text and number in a value, one at a time, so that refusing a large input takes no more memory than it has. */
export function* textsIn(value: unknown): Generator<string> {
  /** The way down to where the search is. Events nest deeper than the stack allows. */
  const path: { readonly holder: unknown; readonly rest: Iterator<unknown> }[] = [
    { holder: undefined, rest: [value].values() },
  ];
  const holders = new Set<unknown>();

  for (let level; (level = path.at(-1));) {
    const { done, value: member } = level.rest.next();
    if (done) holders.delete(path.pop()?.holder);
    else if (['string', 'number', 'bigint'].includes(typeof member)) yield String(member);

    const rest = done || holders.has(member) || path.length > MAX_DEPTH ? undefined : membersOf(member);
    if (!rest) continue;
    path.push({ holder: member, rest });
    holders.add(member);
  }
}

/** It looks into JSON text too, as a schema may. */
function membersOf(value: unknown): Iterator<unknown> | undefined {
  if (typeof value === 'string') return /^\s*[[{]/.test(value) ? valuesInJson(value) : undefined;
  if (typeof value !== 'object' || !value || ArrayBuffer.isView(value)) return;
  return (Array.isArray(value) || value instanceof Set ? value : Object.values(value)).values();
}

function* valuesInJson(json: string): Generator<unknown> {
  for (const [token, quoted, colon] of json.matchAll(JSON_VALUE)) {
    try {
      if (!colon) yield quoted ? JSON.parse(quoted) : token;
    } catch {
      // It only looked like JSON.
    }
  }
}
