import { join } from 'node:path';
import { test } from 'vitest';
import { examplesOf, expectToCompile, expectToRun } from './examples.js';
import { pages } from './pages.js';
import { folder, REPOSITORY, writeFiles } from './project.js';

/** These need packages from the registry, so the end-to-end tests run them. */
const ELSEWHERE = ['docs/tutorial.md', 'docs/deploying.md', 'docs/projects.md', 'docs/writing-a-starter.md'];
const runnable = pages.filter((page) => !ELSEWHERE.includes(page) && Object.keys(examplesOf(page)).length);

const workspace = () =>
  folder({ 'package.json': { type: 'module' }, node_modules: { link: join(REPOSITORY, 'node_modules') } });
const manifest = { type: 'module', dependencies: { beanboot: '*' } };

test('every example compiles', async () => {
  const cwd = workspace();
  for (const page of runnable) writeFiles(join(cwd, page), examplesOf(page));
  await expectToCompile(cwd, { skipLibCheck: true, types: ['node'] });
});

test.each(runnable)('the examples of %s run, and print what they say', async (page) => {
  const cwd = workspace();
  writeFiles(cwd, {
    'package.json': manifest,
    'tsconfig.json': { compilerOptions: { target: 'es2022' } },
    ...examplesOf(page),
  });
  await expectToRun(cwd, examplesOf(page));
});
