// Writes api.md: every public declaration, those that they lean on, and the flags of the command.
// With --check it compares instead, so that no change to the API passes unseen. It reads the built package.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';
import buildFirst from './test/build-first.mjs';

buildFirst();
const entries = Object.entries(JSON.parse(readFileSync('package.json', 'utf8')).exports).filter(([, it]) => it.types);
const program = ts.createProgram(
  entries.map(([, it]) => it.types),
  { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ESNext },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const unalias = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const byName = (a, b) => (a.name < b.name ? -1 : +(a.name > b.name));
const statementsOf = (symbol) =>
  (symbol.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter(
      (node) =>
        node.parent && ts.isSourceFile(node.parent) && resolve(node.parent.fileName).startsWith(resolve('dist')),
    );
const print = (node) =>
  printer.printNode(ts.EmitHint.Unspecified, node, node.parent).replace(/^(export )?(declare )?/, '');
const block = (title, language, lines) => `## ${title}\n\n\`\`\`${language}\n${lines.join('\n')}\n\`\`\``;

const exported = entries.map(([name, { types }]) => {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(types)));
  return [`beanboot${name.slice(1)}`, symbols.toSorted(byName).map(unalias)];
});
const reached = new Set(exported.flatMap(([, symbols]) => symbols));
const publicCount = reached.size;
function visit(node) {
  const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
  if (symbol && statementsOf(unalias(symbol)).length) reached.add(unalias(symbol));
  ts.forEachChild(node, visit);
}
for (const symbol of reached) statementsOf(symbol).forEach(visit);

const help = (...command) =>
  execFileSync(process.execPath, ['dist/cli.js', ...command, '--help'], { encoding: 'utf8' }).trim();
const commands = Array.from(help().matchAll(/^ {2}(?!help)([a-z]+) [[<]/gm), ([, name]) => name);
const declarationsOf = (symbols) => symbols.flatMap(statementsOf).map(print);
const report = `${[
  '# Public API\n\nWritten by `npm run api`, and compared by CI.',
  ...exported.map(([name, symbols]) => block(name, 'ts', declarationsOf(symbols))),
  block('Reached through those, but not exported', 'ts', declarationsOf([...reached].slice(publicCount).sort(byName))),
  block('The command', 'text', [commands.map((name) => help(name)).join('\n\n')]),
].join('\n\n')}\n`;

if (!process.argv.includes('--check')) writeFileSync('api.md', report);
else if (report !== readFileSync('api.md', 'utf8')) {
  spawnSync('diff', ['-u', 'api.md', '-'], { input: report, stdio: ['pipe', 'inherit', 'inherit'] });
  console.error('The public API has changed. If that breaks no program, run `npm run api` and commit api.md.');
  process.exitCode = 1;
}
