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
  { situation: 'has no package.json', files: {}, applied: ['a'] },
  {
    situation: 'has one that leaves beanboot to the workspace',
    files: { 'nx.json': {}, 'apps/x/package.json': { name: 'x' } },
    applied: ['a'],
  },
  {
    situation: 'names beanboot itself',
    files: { 'nx.json': {}, 'apps/x/package.json': { dependencies: { beanboot: '*' } } },
    applied: [],
  },
  { situation: 'is a package of its own, in no workspace', files: { 'apps/x/package.json': {} }, applied: [] },
])("whether the root's starters count, for a project that $situation", async ({ files, applied }) => {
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
  {
    situation: 'is under devDependencies',
    files: { 'package.json': { dependencies: { beanboot: '*' }, devDependencies: { a: '*' } } },
    env: {},
    needed: token('a bean'),
    text: 'The starter a is off: it is under devDependencies. Move it to dependencies',
  },
  {
    situation: 'is beanboot, under devDependencies',
    files: { 'package.json': { devDependencies: { beanboot: '*' } } },
    env: {},
    needed: Logger,
    text: 'The starter beanboot is off',
  },
  {
    situation: 'is switched off with all the others',
    files: {},
    env: { BEANBOOT_AUTOCONFIGURE_ENABLED: 'no' },
    needed: Logger,
    text: 'beanboot.autoconfigure.enabled is false',
  },
  {
    situation: 'has too old a library',
    files: library('pino', {}, { version: '5.17.0' }),
    env: {},
    needed: Logger,
    text: 'pino 5.17.0 is installed, but >=6 is needed',
  },
])('a bean is missing because its starter $situation, and the error says so', async ({ files, env, needed, text }) => {
  expect(await problemOf(createApplication({ root: project({ ...A, ...files }), env }), needed)).toContain(text);
});

test("without discovery, the error about one of beanboot's own types says what to import", async () => {
  expect(await problemOf(createContext({ env: {} }), Logger)).toContain('Import loggingAutoConfiguration');
});

test.each([
  { version: '6.0.0', applied: ['logging'] },
  { version: '11.0.0-rc.1', applied: ['logging'] },
  { version: undefined, applied: ['logging'] },
  { version: '5.99.0', applied: [] },
])('with pino $version, the starters that apply are $applied', async ({ version, applied }) => {
  expect(await appliedIn(project(library('pino', {}, { version })))).toEqual(applied);
});
