// Text that is pasted from a web page or a chat has no-break spaces where it seems to have spaces. Where the format
// needs a space they are read as one, and inside a value they stay. Nothing here changes the length of a line.

export const NO_BREAK_SPACE = /[\u00a0\u2007\u202f]/;

const SPACE = String.raw`[ \u00a0\u2007\u202f]`;

const plain = (text: string): string => text.replace(new RegExp(NO_BREAK_SPACE, 'g'), ' ');

/** The indentation, any dashes of a list, and a key with its colon. After a plain dash, a colon may be part of a text. */
const YAML_START = new RegExp(
  String.raw`^${SPACE}*(?:- +(?=\S)|(?:-${SPACE}+)*(?:(?:[\w.[\]/-]+|"[^"\s]*"|'[^'\s]*')${SPACE}*:${SPACE}+)?)`,
);
const YAML_COMMENT = new RegExp(String.raw`${NO_BREAK_SPACE.source}(?=#${SPACE})`);
const OPENS_BLOCK = /(?:^|\s)[|>][\d+-]*\s*(?:#.*)?$/;

export function yamlWithPlainSpaces(text: string): string {
  if (!NO_BREAK_SPACE.test(text)) return text;
  /** The indentation of the line that has opened a block of text. */
  let opener: number | undefined;
  const lines = text.split('\n').map((line) => {
    const indent = line.search(/[^ ]/);
    if (opener !== undefined && (indent < 0 || indent > opener)) return line;
    const content = line.trimEnd();
    const start = content.replace(YAML_START, plain);
    const mended = (/["']/.test(start) ? start : start.replace(YAML_COMMENT, ' ')) + plain(line.slice(content.length));
    opener = OPENS_BLOCK.test(mended) ? mended.search(/[^ -]/) : undefined;
    return mended;
  });
  return lines.join('\n');
}

/** In `a=b`, a value may begin with one on purpose. */
const PROPERTY_START = new RegExp(String.raw`^${SPACE}*(?:[^\s=:#!]+${SPACE}+[=:](?:${SPACE}+(?=\S))?)?`, 'gm');

export function propertiesWithPlainSpaces(text: string): string {
  return NO_BREAK_SPACE.test(text) ? text.replace(PROPERTY_START, plain) : text;
}

export function jsonWithPlainSpaces(text: string): string {
  if (!NO_BREAK_SPACE.test(text)) return text;
  return text.replace(/"[^"\\\n]*(?:\\.[^"\\\n]*)*"|\s+/g, (it) => (it.startsWith('"') ? it : plain(it)));
}
