import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { examplesOf, expectToCompile, expectToRun } from '@test/examples';
import { execute, folder, node, REPOSITORY, writeFiles } from '@test/project';

async function succeed(command, args, cwd, options) {
  const { code, stdout, stderr } = await execute(command, args, { cwd, ...options });
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

const packs = mkdtempSync(join(tmpdir(), 'beanboot-test-'));
const pack = async (cwd) =>
  join(packs, (await succeed('npm', ['pack', '--silent', '--pack-destination', packs], cwd)).trim().split('\n').at(-1));

let tarball;
beforeAll(async () => (tarball = await pack(REPOSITORY)), 120_000);
afterAll(() => rmSync(packs, { recursive: true }));

async function installed(packages, files) {
  const cwd = folder({ 'package.json': { type: 'module' }, ...files });
  await succeed('npm', ['install', '--no-audit', '--no-fund', ...packages], cwd);
  return cwd;
}

test('publint finds nothing to say', async () => {
  expect(await succeed('npx', ['publint', '--strict', tarball], REPOSITORY)).toContain('All good');
});

test.each([
  ['the packed package', () => tarball],
  ['the repository as a git URL', () => `git+${pathToFileURL(REPOSITORY)}`],
])("%s installs, and runs the README's example with types", async (_, spec) => {
  const examples = examplesOf('README.md');
  const everyEntry = `import 'beanboot/boot'; import 'beanboot/esbuild'; import 'beanboot/testing';
    ${['aws', 'http', 'kysely', 'logging', 'postgres'].map((name) => `import 'beanboot/starters/${name}';`).join('')}
    import { handler } from './handler.js';
    // @ts-expect-error The Lambda context has its type, and is not any.
    export const call = () => handler({ name: 'Ada' }, { awsRequestId: 7 });`;
  const cwd = await installed([spec()], { ...examples, 'entries.ts': everyEntry });
  await expectToCompile(cwd);
  await expectToRun(cwd, { ...examples, 'entries.ts': everyEntry });
  const invoked = await succeed('npx', ['beanboot', 'invoke', 'handler.ts', '-'], cwd, {
    input: '{"name":"Ada"}',
    env: { FORMAL: 'true' },
  });
  expect(invoked).toContain('"Good day, Ada"');
});

test("the manual's starter works from source and from a bundle elsewhere, with and without its library", async () => {
  const main = `import { optional } from 'beanboot';
    import { createApplication } from 'beanboot/boot';
    import { Slugger } from 'slug-starter';
    const context = createApplication();
    const slug = (await context.resolve(optional(Slugger)))?.('Hello World') ?? null;
    console.log(JSON.stringify({ slug, report: await context.report() }));`;
  const starter = await pack(folder(examplesOf('docs/writing-a-starter.md')));
  const cwd = await installed([tarball, starter], { 'main.js': main, 'application.yaml': 'slug.separator: _' });

  for (const slug of [null, 'hello_world']) {
    if (slug) await succeed('npm', ['install', '--no-audit', '--no-fund', 'slugify@1'], cwd);
    const elsewhere = folder();
    await succeed('npx', ['beanboot', 'build', 'main.js', '-o', elsewhere], cwd);
    const fromSource = JSON.parse((await node(['main.js'], { cwd })).stdout);
    expect(fromSource.slug).toBe(slug);
    expect(JSON.parse((await node(['main.mjs'], { cwd: elsewhere })).stdout)).toEqual(fromSource);
  }
});

test("the manual's CDK stack compiles and synthesizes", async () => {
  const examples = examplesOf('docs/deploying.md');
  const cwd = await installed(['aws-cdk-lib@2.278.0', 'constructs@10', '@types/node@22'], examples);
  writeFiles(cwd, { 'dist/handlers.mjs': '' });
  await expectToCompile(cwd, { skipLibCheck: true, types: ['node'] });
  await expectToRun(cwd, examples);
});
