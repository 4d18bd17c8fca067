// The examples of today's manual, and those of each release's, against today's package.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { examplesOf, expectToCompile, expectToRun } from './examples.js';
import { pages, textOf } from './pages.js';
import { folder, node, project, REPOSITORY, writeFiles } from './project.js';
import { releasedPages } from './releases.js';

/** A page whose examples have not changed is there once. */
const all = [...pages.map((page) => ({ commit: 'today', page, text: textOf(page) })), ...releasedPages()]
  .map(({ commit, page, text }) => ({ commit, page, examples: examplesOf(page, text) }))
  .filter(({ examples }) => Object.keys(examples).length)
  .filter(
    (it, at, list) => list.findIndex(({ examples }) => JSON.stringify(examples) === JSON.stringify(it.examples)) === at,
  );

/** These need packages from the registry, so the end-to-end tests run today's, and each release's tutorial. */
const ELSEWHERE = ['docs/tutorial.md', 'docs/deploying.md', 'docs/projects.md', 'docs/writing-a-starter.md'];
const runnable = all.filter(({ page }) => !ELSEWHERE.includes(page));
const releasedOn = (page) => all.filter((it) => it.commit !== 'today' && it.page === page);

const workspace = () =>
  folder({ 'package.json': { type: 'module' }, node_modules: { link: join(REPOSITORY, 'node_modules') } });
const manifest = { type: 'module', dependencies: { beanboot: '*' } };

test('every example compiles', async () => {
  const cwd = workspace();
  for (const { commit, page, examples } of runnable) writeFiles(join(cwd, commit, page), examples);
  await expectToCompile(cwd, { skipLibCheck: true, types: ['node'] });
});

test.each([...runnable, ...releasedOn('docs/deploying.md')])(
  'the examples of $page of $commit run, and print what they say',
  async ({ examples }) => {
    const cwd = workspace();
    writeFiles(cwd, {
      'package.json': manifest,
      'tsconfig.json': { compilerOptions: { target: 'es2022' } },
      // The first release's stack deploys a bundle that has been built before.
      'dist/handlers.mjs': '',
      ...examples,
    });
    await expectToRun(cwd, examples);
  },
);

test.each(releasedOn('docs/writing-a-starter.md'))(
  'the starter of $commit is found, and gives its bean',
  async ({ examples }) => {
    const main = `import { createApplication } from 'beanboot/boot'; import { Slugger } from 'slug-starter';
    console.log((await createApplication().resolve(Slugger))('A b'));`;
    const files = Object.entries(examples).map(([name, text]) => [`node_modules/slug-starter/${name}`, text]);
    const slugify = {
      'node_modules/slugify/index.js': `module.exports = (text) => 'slug of ' + text;`,
      'node_modules/slugify/package.json': { version: '1.6.0' },
    };
    const cwd = project({ 'main.js': main, ...Object.fromEntries(files), ...slugify }, ['slug-starter', 'slugify']);
    expect(await node(['main.js'], { cwd })).toMatchObject({ stderr: '', stdout: 'slug of A b\n' });
  },
);
