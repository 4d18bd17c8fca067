import { readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

const SOURCE_ROOT = /^.*[\\/]src(?=[\\/])/;

/** The source file that a relative import means. */
function targetOf(importer, specifier) {
  return specifier.startsWith('.') ? resolve(dirname(importer), specifier.replace(/\.js$/, '.ts')) : undefined;
}

function importsOf(file) {
  const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
  return importedFiles.flatMap(({ fileName }) => targetOf(file, fileName) ?? []);
}

/** Each source file of a project, with those that it imports, types included. */
function graphOf(root) {
  const files = ts.sys.readDirectory(root, ['.ts'], ['**/*.test.ts']).map((file) => resolve(file));
  return new Map(files.map((file) => [file, importsOf(file)]));
}

/** A shortest way between two parts, where `partOf` says which part a file belongs to. */
function wayBetween(graph, partOf, from, to) {
  const ways = new Map([[from, [from]]]);
  for (const [part, way] of ways) {
    for (const [file, imports] of graph) {
      if (partOf(file) !== part) continue;
      for (const next of imports.map(partOf)) if (!ways.has(next)) ways.set(next, [...way, next]);
    }
  }
  return ways.get(to);
}

const graphs = new Map();

/** Forbids import circles between a project's folders, and between the files of a folder. */
export const noCircles = {
  meta: {
    type: 'problem',
    schema: [],
    messages: { circle: 'This import closes a circle: {{way}}. Move what both need to where both may import it.' },
  },
  create(context) {
    const { filename } = context;
    const [root] = SOURCE_ROOT.exec(filename);
    if (!graphs.has(root)) graphs.set(root, graphOf(root));

    const fileOf = (file) => relative(root, file).replaceAll(sep, '/');
    // A file beside the folders is a part of its own.
    const folderOf = (file) => fileOf(file).replace(/\/.*/, '/');

    function check({ source }) {
      const target = typeof source?.value === 'string' && targetOf(filename, source.value);
      if (!target) return;
      const partOf = folderOf(target) === folderOf(filename) ? fileOf : folderOf;
      const way = wayBetween(graphs.get(root), partOf, partOf(target), partOf(filename));
      if (way)
        context.report({ node: source, messageId: 'circle', data: { way: [partOf(filename), ...way].join(' → ') } });
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
