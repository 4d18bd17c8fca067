import { expect, test } from 'vitest';
import { bundled, library, printedBy } from '@test/bundles';
import { project } from '@test/project';

const LIBRARY = library('lib', { 'index.js': 'export const A = 1; export class Client {}' }, { type: 'module' });

test.each([
  {
    situation: 'an export that the library lacks',
    entry: 'main.js',
    code: `const { A, B = 0 } = await import('lib'); console.log(A + B);`,
  },
  {
    situation: 'one export under two names',
    entry: 'main.js',
    code: `const { A, A: C } = await import('lib'); console.log(A * C);`,
  },
  {
    situation: 'accessors, decorators after export, enums and a type that is exported again',
    entry: 'main.ts',
    code: `export { Shape } from './types.js'; enum E { One = 1 } const d = (c: any, _: unknown) => c;
     export @d class X { accessor v = E.One } const { A } = await import('lib'); console.log(A * new X().v);`,
  },
  {
    situation: 'a decorator in JavaScript',
    entry: 'main.js',
    code: `const d = (c) => c; @d class X { v = 1 } const { A } = await import('lib'); console.log(A * new X().v);`,
  },
  {
    situation: "variables that only have the names of beanboot's functions and of Node's",
    entry: 'main.js',
    code: `import { scan } from 'beanboot/boot';
     const run = (scan, __dirname) => scan(process.env.NOTHING ?? __dirname);
     console.log(run((it) => it, 1));`,
  },
  {
    situation: 'a shebang, and a directive without a semicolon',
    entry: 'main.cjs',
    code: `#!/usr/bin/env node\n'use strict'\nconsole.log(Object.keys({ __dirname }).length)`,
  },
])('the rewriter takes $situation', async ({ entry, code }) => {
  const head = entry.endsWith('.cjs') ? '' : `import 'beanboot';\n`;
  const root = project({ ...LIBRARY, [entry]: head + code, 'types.ts': 'export interface Shape {}' });
  expect(await (await bundled(root, { entry })).run()).toBe(1);
});

const NAMED = `import { anyOf, createContext } from 'beanboot';
  import { Client } from 'lib';
  import Anonymous, { isImported, Store as Other } from './other.js';
  class Store { static label = Store.name; }
  const Assigned = class {};
  class Renamed { static name = 'its own'; }
  function isDeclared() { return true; }
  const isConstant = () => true;
  const context = createContext();
  for (const type of [Store, Other, Assigned, Renamed, Anonymous, Client]) context.bean().class(type);
  context.bean().when(isDeclared, anyOf(isConstant, isImported), function isInline() { return true; }, () => true).value(1);
  const { beans } = await context.report();
  console.log(JSON.stringify([Store.label, ...beans.flatMap((bean) => (bean.outcomes.length ? bean.outcomes.map((it) => it.condition) : bean.name))]));`;
const OTHER = `export class Store {} export default class {} export function isImported() { return true; }
  export class Unused { run() { return 'UNUSED CODE'; } }`;

test.each([
  { what: 'minified', options: {} },
  { what: 'not minified', options: { minify: false } },
])('classes and conditions keep their names in a bundle that is $what', async ({ options }) => {
  const root = project({ ...LIBRARY, 'main.js': NAMED, 'other.js': OTHER });
  const bundle = await bundled(root, options);
  expect(await bundle.run()).toEqual(await printedBy('main.js', root));
  expect(await bundle.run()).toContain('anyOf(isConstant, isImported)');
  expect(bundle.code).not.toContain('UNUSED CODE');
});

test.each([
  { what: 'standard', compilerOptions: {} },
  { what: 'experimental', compilerOptions: { experimentalDecorators: true, useDefineForClassFields: false } },
])('a class with $what decorators keeps its name, and so does one that hides another', async ({ compilerOptions }) => {
  const main = `const d = (c: any, ..._: unknown[]) => c;
    @d class Orders { static self = Orders; }
    const inner = () => { class Orders {} return Orders; };
    console.log(JSON.stringify([new Orders().constructor.name, inner().name]));`;
  const root = project({ 'main.ts': main, 'tsconfig.json': { compilerOptions } });
  expect(await (await bundled(root, { entry: 'main.ts' })).run()).toEqual(['Orders', 'Orders']);
});
