import dotProperties, { type Pair } from 'dot-properties';
import type { Document, Entry, SourceText } from './document.js';
import { propertiesWithPlainSpaces } from './no-break-spaces.js';

/** Java's format. A line of `#---` or `!---` starts a new document, unless it is part of a block of comments. */
export function parseProperties(source: SourceText): Document[] {
  const text = propertiesWithPlainSpaces(source.text);
  const nodes = dotProperties.parseLines(text, true);
  const commentAt = (at: number): string =>
    nodes[at]?.type === 'COMMENT' ? text.slice(...(nodes[at].range as [number, number])) : '';
  const documents: Entry[][] = [[]];
  for (const [at, node] of nodes.entries()) {
    const [start] = node.range;
    if (node.type === 'PAIR') {
      const { key, value, range } = node as Required<Pair>;
      const line = source.lineAt(start);
      if (/\\u(?![\da-fA-F]{4})/.test(text.slice(start, range[3]).replaceAll('\\\\', ''))) {
        source.broken(line, '\\u needs four hex digits. Write a backslash as \\\\.');
      }
      source.count(key, line);
      documents.at(-1)?.push([key, value, line]);
    } else if (/^[#!]---\s*$/.test(commentAt(at)) && (start === 0 || text[start - 1] === '\n')) {
      if (commentAt(at - 1)[0] !== text[start] && !commentAt(at + 1)) documents.push([]);
    }
  }
  return documents;
}
