// Text that is pasted from a web page or a chat has no-break spaces where it seems to have spaces. Where the format
// needs a space they are read as one, and inside a value they stay. Nothing here changes the length of a line.

export const NO_BREAK_SPACE = /[\u00a0\u2007\u202f]/;

const SPACE = String.raw`[ \u00a0\u2007\u202f]`;

const plain = (text: string): string => text.replace(new RegExp(NO_BREAK_SPACE, 'g'), ' ');

const KEY = String.raw`(?:[\w.[\]/-]+|"[^"\s]*"|'[^'\s]*'):`;
const GAP = `${NO_BREAK_SPACE.source}${SPACE}*`;

/** The indentation, any dashes of a list, and a key with its colon. After a plain space, a value has begun. */
const YAML_START = new RegExp(String.raw`^${SPACE}*(?:- |(?:-${GAP})*(?:${KEY}${GAP})?)`);

/** A line that has a value, which the lines that are indented further go on with. */
const HAS_VALUE = new RegExp(String.raw`^( *(?:- +)*)${KEY} +(?![#&!])[^ ]|^( *)(?:- +)+[|>]`);

export function yamlWithPlainSpaces(text: string): string {
  if (!NO_BREAK_SPACE.test(text)) return text;
  let valueIndent: number | undefined;
  const lines = text.split('\n').map((line) => {
    const indent = line.search(/[^ ]/);
    if (valueIndent !== undefined && (indent < 0 || indent > valueIndent)) return line;
    const start = line.replace(YAML_START, plain);
    // A line that has been pasted may have them before its comment and at its end too.
    const mended = start === line ? line : withPlainEnd(start);
    const [, beforeKey, beforeDash] = HAS_VALUE.exec(mended) ?? [];
    valueIndent = (beforeKey ?? beforeDash)?.length;
    return mended;
  });
  return lines.join('\n');
}

function withPlainEnd(line: string): string {
  const comment = /["']/.test(line) ? -1 : line.search(/\s#\s/);
  const end = comment < 0 ? line.trimEnd().length : comment;
  return line.slice(0, end) + plain(line.slice(end));
}

/** In `a=b` and `a = b`, a value may begin with one on purpose. */
const PROPERTY_START = new RegExp(String.raw`^${SPACE}*(?:[^\s=:#!]+${GAP}[=:](?:${GAP})?)?`, 'gm');

export function propertiesWithPlainSpaces(text: string): string {
  return NO_BREAK_SPACE.test(text) ? text.replace(PROPERTY_START, plain) : text;
}

export function jsonWithPlainSpaces(text: string): string {
  if (!NO_BREAK_SPACE.test(text)) return text;
  return text.replace(/"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\s+/g, (it) => (it.startsWith('"') ? it : plain(it)));
}
