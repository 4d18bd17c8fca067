import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

/** The fixtures see the published declarations. Exactly the lines that end in "// error" must fail to compile. */
export function testTypesIn(folder) {
  const files = readdirSync(folder).map((name) => join(folder, name));
  const program = ts.createProgram(files, {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ESNext,
    types: ['node'],
  });

  test.each(files.map((path) => [path.slice(folder.length + 1), path]))(
    'the compiler refuses the marked lines of %s, and no others',
    (_, path) => {
      const source = program.getSourceFile(path);
      const refused = ts
        .getPreEmitDiagnostics(program, source)
        .map(({ start }) => source.getLineAndCharacterOfPosition(start).line);
      const lines = readFileSync(path, 'utf8').split('\n');
      const marked = lines.filter((line) => line.endsWith('// error'));
      expect(marked.length).toBeGreaterThan(0);
      expect([...new Set(refused)].map((at) => lines[at])).toEqual(marked);
    },
  );
}
