import { posix } from 'node:path';
import { parse } from '@babel/parser';
import { traverseFast, type Node, type Program } from '@babel/types';
import { transform } from 'esbuild';
import { literal } from '../session.js';
import { spanOf } from '../syntax/parsed-module.js';
import { keyOf, textOf } from '../syntax/references.js';

/** A chunk as the body of a function of `require` and `_$load`, which the code in `loader.ts` makes and calls. */
export interface Script {
  readonly code: string;
  /** What it imports at its top: other chunks by their paths from the output folder, and external modules. */
  readonly required: readonly string[];
  /** What it imports on demand, as far as that is written out. */
  readonly mayLoad: readonly string[];
  readonly exports: readonly string[];
  readonly awaits: boolean;
}

/** Takes a file that esbuild wrote as an ES module. There is no script for one that exports all of an external module. */
export async function toScript(
  path: string,
  source: string,
  isChunk: (path: string) => boolean,
): Promise<Script | undefined> {
  const { program } = parse(source, { sourceType: 'module', createImportExpressions: true, attachComment: false });
  const fromOutdir = (id: string): string =>
    [posix.join(posix.dirname(path), id)].find((it) => id.startsWith('.') && isChunk(it)) ?? id;
  const edits: [start: number, end: number, text: string][] = [];
  const replace = (node: Node, text: string, end = spanOf(node).end): unknown =>
    edits.push([spanOf(node).start, end, text]);

  const imports: string[] = [];
  const required: string[] = [];
  const exports: [name: string, local: string][] = [];
  for (const node of program.body) {
    if (node.type === 'ImportDeclaration') {
      const id = fromOutdir(node.source.value);
      required.push(id);
      imports.push(`${source.slice(spanOf(node).start, spanOf(node.source).start)}${literal(id)};`);
      if (node.attributes?.length) return;
    } else if (node.type === 'ExportNamedDeclaration' && !node.source && !node.declaration) {
      for (const it of node.specifiers) exports.push([keyOf(it.exported) ?? '', 'local' in it ? it.local.name : '']);
    } else if (node.type === 'ExportDefaultDeclaration' && !node.declaration.type.endsWith('Declaration')) {
      // That is how a CommonJS module's exports leave it.
      exports.push(['default', '_$default']);
      replace(node, 'var _$default=', spanOf(node).start + 'export default'.length);
      continue;
    } else if (node.type.startsWith('Export')) return;
    else continue;
    replace(node, ';');
  }
  const mayLoad: string[] = [];
  traverseFast(program, (node) => {
    if (node.type !== 'ImportExpression' && !(node.type === 'MetaProperty' && node.meta.name === 'import')) return;
    replace(node, '_$load', spanOf(node).start + 'import'.length);
    const id = node.type === 'ImportExpression' && textOf(node.source);
    if (!id) return;
    mayLoad.push(fromOutdir(id));
    replace(node.source, literal(fromOutdir(id)));
  });

  const awaits = awaitsAtTop(program);
  const getters = exports.map(([name, local]) => `get ${literal(name)}(){return ${local}}`).join();
  const body = applied(edits, source).replace(/^#!.*/, '');
  // esbuild has each use of an import read it anew, as a live binding needs.
  const { code } = await transform(
    `${imports.join('')}_$load.done=(${awaits ? 'async ' : ''}function(){_$load.exports({${getters}});${body}\n})()`,
    { format: 'cjs', platform: 'node', minify: true, treeShaking: false, legalComments: 'eof', logLevel: 'silent' },
  );
  return {
    code,
    required: [...new Set(required)],
    mayLoad,
    exports: exports.map(([name]) => name),
    awaits,
  };
}

function applied(edits: readonly (readonly [number, number, string])[], source: string): string {
  let result = '';
  let from = 0;
  for (const [start, end, text] of edits.toSorted(([a], [b]) => a - b)) {
    result += source.slice(from, start) + text;
    from = end;
  }
  return result + source.slice(from);
}

function awaitsAtTop(program: Program): boolean {
  return traverseFast(program, (node) => {
    if (/Function|Method/.test(node.type)) return traverseFast.skip;
    if (node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await)) return traverseFast.stop;
  });
}
