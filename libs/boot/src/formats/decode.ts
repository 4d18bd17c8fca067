import { isUtf8 } from 'node:buffer';
import { SourceText, UNREADABLE } from './document.js';
import { looksWestern } from './western.js';

/** What Windows-1252 has where Latin-1 has controls. Some releases of Node decode it as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Decodes a file however an editor saved it, and ends its lines with `\n`. */
export function decode(name: string, bytes: Buffer): SourceText {
  const unicode = unicodeIn(bytes);
  const western =
    unicode ?? bytes.toString('latin1').replace(/[\x80-\x9f]/g, (it) => WINDOWS_1252.charAt(it.charCodeAt(0) - 0x80));
  const isForeign = unicode === undefined && !looksWestern(western);
  const decoded = isForeign ? western.replace(/[^\0-\x7f]/g, UNREADABLE) : western;

  // DOS tools end a file with Ctrl-Z.
  const text = (decoded.endsWith('\x1a') ? decoded.slice(0, -1) : decoded)
    .replace(/^\uFEFF+/, '')
    .replace(/\r{1,2}\n|\r/g, '\n');
  const source = new SourceText(name, text, isForeign);
  const bad = text.indexOf('\0');
  if (bad >= 0)
    source.broken(source.lineAt(bad), 'it is not text, or has a mixed or unknown encoding. Save it as UTF-8.');
  return source;
}

/** The text, if it is UTF-8 or UTF-16. A stray byte comes out as NUL. */
function unicodeIn(bytes: Buffer): string | undefined {
  const [first, second] = bytes;
  if (bytes.length % 2 === 0) {
    // Without a mark, UTF-16 shows in the zero half of the first character.
    if ((first === 0xff && second === 0xfe) || (first && second === 0)) return bytes.toString('utf16le');
    if ((first === 0xfe && second === 0xff) || (first === 0 && second))
      return Buffer.from(bytes).swap16().toString('utf16le');
  }
  const utf8 = bytes.toString('utf8');
  if (isUtf8(bytes)) return utf8;
  // A file that is mostly UTF-8 has a stray byte, and reading it as a code page would garble all the rest.
  const marked = utf8.replaceAll('\uFFFD', '\0');
  if (countOf(marked, /[\x80-\uffff]/g) > countOf(marked, /\0/g)) return marked;
}

const countOf = (text: string, pattern: RegExp): number => text.length - text.replace(pattern, '').length;
