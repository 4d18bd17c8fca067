import type { Document, Entry, SourceText } from './document.js';

/**
 * Node's `parseEnv` has no line numbers and passes over broken lines in silence, so the file is cut into
 * statements here, and it is given their quoted values.
 */
export function parseDotenv(source: SourceText): Document[] {
  const lines = source.text.split('\n');
  const entries: Entry[] = [];
  for (let at = 0; at < lines.length; at++) {
    const line = at + 1;
    const statement = lines[at]?.trimStart();
    if (!statement || statement.startsWith('#')) continue;
    const [, name, rest = ''] = /^(?:export\s+)?([\w.-]+)\s*=(.*)$/s.exec(statement) ?? [];
    if (!name) source.broken(line, 'expected NAME=value. Start a comment with #.');
    source.count(name, line);

    const quote = /^["'`]/.exec(rest.trimStart())?.[0];
    if (!quote) {
      // As in a shell, a # inside a word is part of it.
      entries.push([name, rest.replace(/\s#.*/s, '').trim(), line]);
      continue;
    }
    const parts = [rest.trimStart().slice(1)];
    let end: number;
    while ((end = closingOf(parts.at(-1) ?? '', quote)) < 0) {
      parts.push(lines[++at] ?? source.broken(line, `the value of ${name} has no closing quote.`));
    }
    const last = parts.pop() ?? '';
    if (!/^\s*(#|$)/.test(last.slice(end + 1)))
      source.broken(line, `the value of ${name} goes on after its closing quote.`);
    entries.push([name, unquote([...parts, last.slice(0, end)].join('\n'), quote), line, quote === "'"]);
  }
  return [entries];
}

/** A double quote after a backslash does not close, unless it ends the line and no other is left, as in "C:\temp\". */
function closingOf(line: string, quote: string): number {
  if (quote !== '"') return line.indexOf(quote);
  const plain = line.search(/(?<!\\)"/);
  return plain < 0 && line.indexOf('"') === line.trimEnd().length - 1 ? line.indexOf('"') : plain;
}

function unquote(body: string, quote: string): string {
  const { parseEnv } = process.getBuiltinModule('util');
  const parse = (text: string): string => (parseEnv(`V=${quote}${text}${quote}`) as { V?: string }).V ?? '';
  return quote === '"' ? body.split('\\"').map(parse).join('"') : parse(body);
}
