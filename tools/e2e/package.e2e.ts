import { hash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, inject, test } from 'vitest';
import { examplesOf, expectToCompile, expectToRun } from '@test/examples';
import { folder, node, REPOSITORY } from '@test/project';
import { installed, pack, succeed } from './install.js';
import { expectToKeepNotes, README_SERVICE, README_SPECS } from './readme-service.js';

const tarball = inject('tarball');

test('arethetypeswrong finds nothing to say', async () => {
  expect(await succeed('npx', ['attw', tarball], REPOSITORY)).toContain('No problems found');
});

test('publint finds nothing to say', async () => {
  expect(await succeed('npx', ['publint', '--strict', tarball], REPOSITORY)).toContain('All good');
});

test('the repository as a git URL installs the very files of the packed package', async () => {
  const filesIn = (cwd) => {
    const root = join(cwd, 'node_modules/beanboot');
    const files = readdirSync(root, { recursive: true }).filter((name) => statSync(join(root, name)).isFile());
    const own = files.filter((name) => !name.startsWith('node_modules'));
    return Object.fromEntries(own.map((name) => [name, hash('sha1', readFileSync(join(root, name)))]));
  };
  const [fromGit, packed] = [await installed([`git+${pathToFileURL(REPOSITORY)}`]), await installed([tarball])];
  expect(filesIn(fromGit), 'Git has only what is committed').toEqual(filesIn(packed));
});

test("the packed package installs, and runs the README's example with types", async () => {
  const everyEntry = `import 'beanboot/boot'; import 'beanboot/esbuild'; import 'beanboot/starter-kit'; import 'beanboot/testing';
    ${['aws', 'http', 'kysely', 'logging', 'postgres'].map((name) => `import 'beanboot/starters/${name}';`).join('')}
    import { http } from './src/handlers.js';
    // @ts-expect-error The Lambda context has its type, and is not any.
    export const call = () => http({} as never, { awsRequestId: 7 });`;
  const examples = { 'src/handlers.ts': README_SERVICE, 'entries.ts': everyEntry };
  const cwd = await installed([tarball, ...README_SPECS], examples);
  await expectToCompile(cwd, { types: ['node'] });
  await expectToRun(cwd, examples);
  await succeed('npx', ['beanboot', 'build', 'src/handlers.ts', '--check'], cwd);
  await expectToKeepNotes(cwd, 'dist/handlers.mjs');
});

test("the manual's starter works from source and from a bundle elsewhere, with and without its library", async () => {
  const main = `import { optional, startupTiming } from 'beanboot';
    import { createApplication } from 'beanboot/boot';
    import { lambdaHandler } from 'beanboot/lambda';
    import { Slugger } from 'slug-starter';
    const logged = [];
    console.info = (line) => logged.push(line);
    const context = createApplication({ timing: startupTiming(), env: { AWS_LAMBDA_FUNCTION_NAME: 'f' } });
    const handler = lambdaHandler(context, [optional(Slugger)], (text, slugger) => slugger?.(text) ?? null);
    await handler.ready;
    const slug = await handler('Hello World', {});
    const { timing, ...report } = await context.report();
    console.log(JSON.stringify({ slug, logged, isRehearsed: timing.beans.some((it) => it.name === 'rehearsal of slug'), report }));`;
  const starter = await pack(folder(examplesOf('docs/writing-a-starter.md')), folder());
  const cwd = await installed([tarball, starter], { 'main.js': main, 'application.yaml': 'slug.separator: _' });

  for (const slug of [null, 'hello_world']) {
    if (slug) await succeed('npm', ['install', '--no-audit', '--no-fund', 'slugify@1'], cwd);
    const elsewhere = folder();
    await succeed('npx', ['beanboot', 'build', 'main.js', '-o', elsewhere], cwd);
    const fromSource = JSON.parse((await node(['main.js'], { cwd })).stdout);
    expect(fromSource).toMatchObject({ slug, logged: slug ? [`New slugs: ${slug}`] : [], isRehearsed: !!slug });
    expect(JSON.parse((await node(['main.mjs'], { cwd: elsewhere })).stdout)).toEqual(fromSource);
  }
});

test('beside old libraries it installs and changes none, uses those that work, and names one that is too old', async () => {
  const old = { pino: '8.21.0', kysely: '0.18.1', pg: '8.6.0' };
  const main = `import { createApplication } from 'beanboot/boot';
    import { Database } from 'beanboot/starters/kysely';
    import { Logger } from 'beanboot/starters/logging';
    const context = createApplication({ properties: { 'db.password': 'hunter2' } });
    (await context.resolve(Logger)).info('it is ' + context.environment.get('db.password'));
    console.log(await context.explain(Database));`;
  const cwd = await installed(
    Object.entries(old).map((pair) => pair.join('@')),
    { 'main.js': main },
  );
  await succeed('npm', ['install', '--no-audit', '--no-fund', tarball], cwd);

  const versionOf = (name) => JSON.parse(readFileSync(join(cwd, `node_modules/${name}/package.json`), 'utf8')).version;
  expect(Object.keys(old).map(versionOf)).toEqual(Object.values(old));
  expect((await node(['main.js'], { cwd })).stdout).toMatch(
    /"it is \*{6}"[^]*kysely 0.18.1 is installed, but >=0.19 is needed/,
  );
});

test('bundles of webpack and Rolldown say that they lack their settings and starters', async () => {
  const main = `import { createContext } from 'beanboot';
    import { configFiles, createApplication } from 'beanboot/boot';
    createContext({ sources: [configFiles()] }).refresh().then(() => createApplication().refresh()).catch((error) => console.log(error.message));`;
  const cwd = await installed([tarball, 'webpack@5', 'webpack-cli@6', 'rolldown@1'], {
    'main.js': main,
    'application.yaml': 'a: 1',
  });
  const out = folder();
  await succeed('npx', ['webpack', './main.js', '--mode=production', '--target=node', '-o', out], cwd);
  await succeed(
    'npx',
    [
      'rolldown',
      'main.js',
      '--platform=node',
      '--entry-file-names=main.mjs',
      '--chunk-file-names=[hash].mjs',
      '-d',
      out,
    ],
    cwd,
  );

  for (const file of ['main.js', 'main.mjs']) {
    expect(await node([file], { cwd: out })).toMatchObject({
      stderr: expect.stringMatching(/No config file was found.*beanboot build/),
      stdout: expect.stringContaining('cannot find starters from inside a bundle'),
    });
  }
});
