import { parse, type ValueNode } from '@humanwhocodes/momoa';
import { MAX_DEPTH } from '#environment';
import type { Document, SourceText, Tree } from './document.js';
import { jsonWithPlainSpaces } from './no-break-spaces.js';

/** Comments and trailing commas are allowed. Numbers stay as typed, and `null` sets nothing. */
export function parseJson(source: SourceText): Document[] {
  function treeOf(node: ValueNode, line: number, depth: number): Tree {
    if (depth > MAX_DEPTH) source.tooDeep(line);
    if (node.type === 'Array') {
      return { line, items: node.elements.map(({ value }) => treeOf(value, value.loc.start.line, depth + 1)) };
    }
    if (node.type === 'Object') {
      const members = new Map<string, Tree>();
      for (const { name, value, loc } of node.members) {
        const key = name.type === 'String' ? name.value : name.name;
        if (members.has(key)) source.broken(loc.start.line, `the key ${key} is there twice. Remove one.`);
        members.set(key, treeOf(value, loc.start.line, depth + 1));
      }
      return { line, members };
    }
    if (node.type === 'Null') return { line, text: undefined };
    return {
      line,
      text: node.type === 'String' ? node.value : source.text.slice(node.loc.start.offset, node.loc.end.offset),
    };
  }

  if (source.text.split('\n').every((line) => /^\s*(\/\/|$)/.test(line))) return [];
  const root = rootOf(source);
  return [source.flatten(treeOf(root, root.loc.start.line, 0))];
}

function rootOf(source: SourceText): ValueNode {
  try {
    return parse(jsonWithPlainSpaces(source.text), { mode: 'jsonc', allowTrailingCommas: true }).body;
  } catch (error) {
    // The parser recurses, so nesting far past the limit ends here.
    if (error instanceof RangeError) source.tooDeep(1);
    const { line = source.lineAt(source.text.length), column } = error as { line?: number; column?: number };
    return source.broken(
      line,
      `it is not JSON${column ? ` at column ${column}` : ''}. Check its quotes, commas and brackets.`,
    );
  }
}
