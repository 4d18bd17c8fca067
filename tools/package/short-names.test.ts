import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { INTERNAL_NAMES } from './short-names.mjs';

/** The listed names that a piece of code uses for properties. */
function listedIn(code) {
  const found = new Set();
  const visit = (node) => {
    const isProperty = ts.isPropertyAccessExpression(node) || ts.isObjectLiteralElement(node) || ts.isTypeElement(node);
    if (isProperty || ts.isClassElement(node)) found.add(node.name?.text);
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent))
      found.add((node.propertyName ?? node.name).text);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('code.ts', code, ts.ScriptTarget.Latest, true));
  return INTERNAL_NAMES.filter((name) => found.has(name));
}

test('a listed name is found where it is a property, and only there', () => {
  expect(listedIn('const { owner } = a.plan, state = 1;')).toEqual(['owner', 'plan']);
});

test('no name of the public API is shortened', () => {
  expect(listedIn(readFileSync('api.md', 'utf8').replace(/^(```|#).*/gm, ''))).toEqual([]);
});

test.each(['libs/starters/src', 'libs/cdk/src'])(
  '%s, which talks to other libraries, uses no shortened name',
  (folder) => {
    const files = readdirSync(folder, { recursive: true }).filter((name) => /(?<!\.test)\.ts$/.test(name));
    expect(files.flatMap((name) => listedIn(readFileSync(`${folder}/${name}`, 'utf8')))).toEqual([]);
  },
);
