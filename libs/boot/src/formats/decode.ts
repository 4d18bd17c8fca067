import { isUtf8 } from 'node:buffer';
import { SourceText } from './document.js';

/** What Windows-1252 has where Latin-1 has controls. Some releases of Node decode it as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Decodes a file however an editor saved it, and ends its lines with `\n`. */
export function decode(name: string, bytes: Buffer): SourceText {
  const text = textOf(bytes)
    .replace(/^\uFEFF+/, '')
    // eslint-disable-next-line no-control-regex -- DOS tools end a file with Ctrl-Z.
    .replace(/\x1a$/, '')
    .replace(/\r{1,2}\n|\r/g, '\n');
  const source = new SourceText(name, text);
  const nul = text.indexOf('\0');
  if (nul >= 0) source.broken(source.lineAt(nul), 'it is not text, or is in an unknown encoding. Save it as UTF-8.');
  return source;
}

function textOf(bytes: Buffer): string {
  const [first, second] = bytes;
  if (bytes.length % 2 === 0) {
    // Without a mark, UTF-16 shows in the zero half of the first character.
    if ((first === 0xff && second === 0xfe) || (first && second === 0)) return bytes.toString('utf16le');
    if ((first === 0xfe && second === 0xff) || (first === 0 && second))
      return Buffer.from(bytes).swap16().toString('utf16le');
  }
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return bytes
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
    .replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80]!);
}
