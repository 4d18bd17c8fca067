import { join } from 'node:path';
import { createContext, token } from 'beanboot';
import { createApplication } from 'beanboot/boot';
import { Logger } from 'beanboot/starters/logging';
import { expect, test } from 'vitest';
import { library } from '@test/bundles';
import { project } from '@test/project';
import { starter } from '@test/starters';

async function appliedIn(root) {
  const { configurations } = await createApplication({ root, env: {} }).report();
  return configurations.filter(({ status }) => status === 'applied').map(({ name }) => name);
}

async function problemOf(context, needed) {
  context.bean().factory([needed], () => {});
  return (await context.report()).problems[0].message;
}

const A = starter('node_modules/a', 'a');

test.each([
  ['has no package.json', {}, ['a']],
  ['has one that leaves beanboot to the workspace', { 'nx.json': {}, 'apps/x/package.json': { name: 'x' } }, ['a']],
  ['names beanboot itself', { 'nx.json': {}, 'apps/x/package.json': { dependencies: { beanboot: '*' } } }, []],
  ['is a package of its own, in no workspace', { 'apps/x/package.json': {} }, []],
])("whether the root's starters count, for a project that %s", async (_, files, applied) => {
  expect(await appliedIn(join(project({ ...A, 'apps/x/main.js': '', ...files }, ['a']), 'apps/x'))).toEqual(applied);
});

test('a dependency that only a tsconfig path leads to is a starter too', async () => {
  const paths = { '@acme/y': ['libs/y/src/index.ts'] };
  const root = project({ ...starter('libs/y', 'y'), 'tsconfig.base.json': { compilerOptions: { paths } } }, [
    '@acme/y',
  ]);
  expect(await appliedIn(root)).toEqual(['y']);
});

test.each([
  [
    'is under devDependencies',
    { 'package.json': { dependencies: { beanboot: '*' }, devDependencies: { a: '*' } } },
    {},
    token('a bean'),
    'The starter a is off: it is under devDependencies. Move it to dependencies',
  ],
  [
    'is beanboot, under devDependencies',
    { 'package.json': { devDependencies: { beanboot: '*' } } },
    {},
    Logger,
    'The starter beanboot is off',
  ],
  [
    'is switched off with all the others',
    {},
    { BEANBOOT_AUTOCONFIGURE_ENABLED: 'no' },
    Logger,
    'beanboot.autoconfigure.enabled is false',
  ],
  [
    'has too old a library',
    library('pino', {}, { version: '5.17.0' }),
    {},
    Logger,
    'pino 5.17.0 is installed, but >=6 is needed',
  ],
])('a bean is missing because its starter %s, and the error says so', async (_, files, env, needed, text) => {
  expect(await problemOf(createApplication({ root: project({ ...A, ...files }), env }), needed)).toContain(text);
});

test("without discovery, the error about one of beanboot's own types says what to import", async () => {
  expect(await problemOf(createContext({ env: {} }), Logger)).toContain('Import loggingAutoConfiguration');
});

test.each([
  ['6.0.0', ['logging']],
  ['11.0.0-rc.1', ['logging']],
  [undefined, ['logging']],
  ['5.99.0', []],
])('with pino %s, the starters that apply are %j', async (version, applied) => {
  expect(await appliedIn(project(library('pino', {}, { version })))).toEqual(applied);
});
