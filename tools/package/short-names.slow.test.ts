import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { folder } from '@test/project';
import { INTERNAL_NAMES } from './short-names.mjs';

function nodesIn(source) {
  const nodes = [source];
  for (const node of nodes) ts.forEachChild(node, (child) => void nodes.push(child));
  return nodes;
}

/** The property that a node reads, takes apart or gives, if its name is listed. */
function listedPropertyOf(node, checker) {
  const name = (node.propertyName ?? node.name)?.text;
  if (!INTERNAL_NAMES.includes(name)) return;
  if (ts.isPropertyAccessExpression(node)) return checker.getSymbolAtLocation(node.name);
  if (ts.isBindingElement(node)) return checker.getTypeAtLocation(node.parent).getProperty(name);
  if (ts.isObjectLiteralElement(node))
    return checker.getContextualType(node.parent)?.getNonNullableType().getProperty(name);
}

const isExport = ({ flags }) => !(flags & ts.SymbolFlags.ClassMember);
const isOfLibrary = ({ declarations }) =>
  declarations?.some((it) => it.getSourceFile().fileName.includes('node_modules'));

/** The listed names that these files use for what keeps its name: a module's export, or a library's property. */
function foreignNamesIn(files, options) {
  const program = ts.createProgram(files, options);
  const checker = program.getTypeChecker();
  return files
    .flatMap((file) => nodesIn(program.getSourceFile(file)))
    .flatMap((node) => listedPropertyOf(node, checker) ?? [])
    .filter((symbol) => isExport(symbol) || isOfLibrary(symbol))
    .map(({ name }) => name);
}

test("a listed name is found where it is a library's property", () => {
  const root = folder({
    'node_modules/lib/index.d.ts': 'export function f(it: { owner: 1 }): { plan: 1; graph: 1 };',
    'b.ts': 'export function seal() {}',
    'a.ts': `import { f } from 'lib'; const { plan } = f({ owner: 1 }), own = { gate: f({ owner: 1 }).graph }, { seal } = await import('./b');`,
  });
  expect(
    new Set(
      foreignNamesIn([resolve(root, 'a.ts')], {
        types: [],
        target: ts.ScriptTarget.ES2022,
        module: ts.ModuleKind.Preserve,
      }),
    ),
  ).toEqual(new Set(['owner', 'plan', 'graph', 'seal']));
});

test('no export, and no property of Node or of a library, is shortened', () => {
  const { options } = ts.getParsedCommandLineOfConfigFile('apps/cli/tsconfig.json', {}, ts.sys);
  const files = ts.sys.readDirectory(resolve('.'), ['.ts'], ['**/*.test.ts'], ['libs/*/src', 'apps/cli/src']);
  expect(foreignNamesIn(files, options)).toEqual([]);
}, 300_000);

test('no member of the public API is shortened', () => {
  const text = readFileSync('api.md', 'utf8').replace(/^(```|#).*/gm, '');
  const members = nodesIn(ts.createSourceFile('api.ts', text, ts.ScriptTarget.Latest)).filter(
    (it) => ts.isTypeElement(it) || ts.isClassElement(it),
  );
  expect(members.map(({ name }) => name?.text).filter((name) => INTERNAL_NAMES.includes(name))).toEqual([]);
});
