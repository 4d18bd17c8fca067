// The kinds of project that people already have. Each installs the packed package, and its bundle is run alone.
// Each also has the README's service.
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { examplesOf, expectToCompile } from '@test/examples';
import { execute, folder, node } from '@test/project';
import { installed, succeed } from './install.js';
import {
  expectToKeepNotes,
  README_LIBRARIES,
  README_SERVICE,
  README_SPECS,
  STORE_AND_FETCH,
  withNotesTable,
} from './readme-service.js';

const tarball = inject('tarball');

/** Moves a bundle to an empty folder. */
function alone(output) {
  const cwd = folder();
  cpSync(output, cwd, { recursive: true, verbatimSymlinks: true });
  return cwd;
}

/** What a handler replies, and all that it printed. Node may not require an ES module, as on Lambda. */
async function call(cwd, file, { name = 'handler', event = {}, env } = {}) {
  const script = `const module = await import('./${file}');
    const reply = await (module.${name} ?? module.default.${name})(${JSON.stringify(event)}, { awsRequestId: 'id' });
    console.log('\\nREPLY ' + JSON.stringify(reply));`;
  const { stdout, stderr } = await node(['--no-experimental-require-module', '--input-type=module', '-e', script], {
    cwd,
    env,
  });
  expect(stderr).toBe('');
  return { reply: JSON.parse(/^REPLY (.*)/m.exec(stdout)[1]), stdout };
}

test("a CDK project in CommonJS synthesizes the manual's stack, and refuses one that lacks a variable", async () => {
  const examples = examplesOf('docs/deploying.md');
  const cwd = await installed([tarball, 'aws-cdk-lib@2.278.0', 'constructs@10', 'typescript@5', 'ts-node@10'], {
    ...examples,
    'broken.ts': examples['stack.ts'].replace(/environment: .*/, ''),
    'package.json': {},
  });
  await expectToCompile(cwd, {
    module: 'commonjs',
    moduleResolution: 'node10',
    ignoreDeprecations: '6.0',
    skipLibCheck: true,
    types: ['node'],
  });

  const synth = (file) =>
    execute('npx', ['ts-node', '--transpile-only', '-O', '{"ignoreDeprecations":"5.0"}', file], {
      cwd,
      env: { CDK_OUTDIR: 'cdk.out' },
    });
  expect(await synth('broken.ts')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('orders.table is not set'),
  });
  expect(await synth('stack.ts')).toMatchObject({ code: 0 });

  const asset = readdirSync(join(cwd, 'cdk.out')).find((name) => name.startsWith('asset.'));
  const task = alone(join(cwd, 'cdk.out', asset));
  rmSync(cwd, { recursive: true });
  const event = { Records: [{ messageId: '1', body: 'tea' }] };
  const { reply, stdout } = await call(task, 'handlers.mjs', { name: 'queue', event, env: { ORDERS_TABLE: 'orders' } });
  expect(reply).toEqual({ batchItemFailures: [] });
  expect(stdout).toContain('tea goes into orders');
});

test('a CommonJS project passes its tests under default Jest with ts-jest, and bundles', async () => {
  const cwd = await installed(
    [tarball, 'jest@30', 'ts-jest@29', '@types/jest@30', 'typescript@5', 'pino@9', ...README_SPECS],
    {
      'src/notes.ts': README_SERVICE,
      'src/notes.test.ts': `// @ts-nocheck
      const { http } = require('./notes');
      test('keeps a note', async () => { ${STORE_AND_FETCH} expect(note.body).toBe('Buy tea'); }); export {};`,
      'package.json': { jest: { preset: 'ts-jest' } },
      'tsconfig.json': {
        compilerOptions: {
          strict: true,
          module: 'commonjs',
          target: 'es2022',
          esModuleInterop: true,
          skipLibCheck: true,
        },
      },
      'application.yaml': 'file: package.json\nlogging.level: warn',
      'src/features/text.ts': `import { readFile } from 'node:fs/promises';
      import { configuration, token } from 'beanboot';
      export const Text = token<string>('text');
      export const text = configuration('text').define((c) => c.bean(Text).factory(() => readFile(__dirname + '/a.txt', 'utf8')));`,
      'src/features/a.txt': 'read',
      'src/handler.ts': `import { createApplication, scan } from 'beanboot/boot';
      import { lambdaHandler } from 'beanboot/lambda';
      import { Logger } from 'beanboot/starters/logging';
      import { Text } from './features/text';
      const context = createApplication().import(scan('src/features'));
      export const handler = lambdaHandler(context, [Text, Logger], (_: unknown, text, logger) => [text.toUpperCase(), logger.level]);`,
      'src/handler.test.ts': `import { createContext, token } from 'beanboot';
      import { invoke } from 'beanboot/testing';
      import { handler } from './handler';
      test('replies', async () => expect(await invoke(handler, {})).toEqual(['READ', 'warn']));
      test('explains', () => expect(createContext().resolve(token('absent'))).rejects.toThrow('no bean provides it'));`,
    },
  );
  expect(await execute('npx', ['jest'], { cwd, env: await withNotesTable() })).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/Tests: +3 passed, 3 total/),
  });

  await succeed('npx', ['beanboot', 'build', 'src/handler.ts', 'src/notes.ts', '--format', 'cjs', '--check'], cwd);
  const task = alone(join(cwd, 'dist'));
  rmSync(cwd, { recursive: true });
  expect((await call(task, 'handler.cjs')).reply).toEqual(['READ', 'warn']);
  await expectToKeepNotes(task, 'notes.cjs');
});

const WORD_STARTER = {
  'package.json': {
    name: '@acme/word',
    version: '1.0.0',
    exports: './src/index.ts',
    beanboot: { autoConfigurations: ['./src/auto.ts'] },
  },
  'src/index.ts': `import { token } from 'beanboot'; export const Word = token<string>('word');`,
  'src/auto.ts': `import { autoConfiguration } from 'beanboot'; import { Word } from './index';
    export default autoConfiguration('word').define((c) => c.bean(Word).onMissing().value(c.environment.get('word')!));`,
};
const under = (prefix, files) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`${prefix}/${path}`, content]));

test('an nx workspace, with all its dependencies at the root, builds with @nx/esbuild', async () => {
  const options = {
    main: 'apps/api/src/main.ts',
    additionalEntryPoints: ['apps/api/src/notes.ts'],
    tsConfig: 'apps/api/tsconfig.json',
    outputPath: 'dist/api',
    esbuildConfig: 'apps/api/esbuild.config.js',
    platform: 'node',
    format: ['cjs'],
    thirdParty: true,
    minify: true,
  };
  const paths = { '@acme/word': ['./libs/word/src/index.ts'], '@acme/shout': ['./libs/shout/src/index.ts'] };
  const cwd = await installed(
    [
      tarball,
      'nx@24.0.6',
      '@nx/js@24.0.6',
      '@nx/esbuild@24.0.6',
      'esbuild@0.28',
      'typescript@5',
      'pino@10',
      './libs/word',
      ...README_SPECS,
    ],
    {
      'package.json': { name: 'workspace' },
      'nx.json': { analytics: false, neverConnectToCloud: true, useDaemonProcess: false, tui: { enabled: false } },
      'tsconfig.base.json': {
        compilerOptions: {
          strict: true,
          skipLibCheck: true,
          target: 'es2022',
          module: 'esnext',
          moduleResolution: 'bundler',
          paths,
        },
      },
      ...under('libs/word', WORD_STARTER),
      'libs/shout/project.json': { name: 'shout' },
      'libs/shout/src/index.ts': `export class Shout { of(text: string): string { return text.toUpperCase(); } }`,
      ...under('apps/api', {
        'project.json': { name: 'api', targets: { build: { executor: '@nx/esbuild:esbuild', options } } },
        'tsconfig.json': { extends: '../../tsconfig.base.json', include: ['src'] },
        'esbuild.config.js': examplesOf('docs/projects.md')['esbuild.config.js'],
        'src/notes.ts': README_SERVICE,
        'application.yaml': 'word: found',
        'src/main.ts': `import { Shout } from '@acme/shout';
        import { Word } from '@acme/word';
        import { createApplication } from 'beanboot/boot';
        import { lambdaHandler } from 'beanboot/lambda';
        import { Logger } from 'beanboot/starters/logging';
        const context = createApplication();
        context.bean().class(Shout);
        export const handler = lambdaHandler(context, [Word, Shout, Logger], (_: unknown, word, shout, logger) =>
          [shout.of(word), shout.constructor.name, logger.level]);`,
      }),
    },
  );
  await succeed('npx', ['beanboot', 'check', 'apps/api/src/main.ts', '--root', 'apps/api'], cwd);
  await succeed('npx', ['nx', 'build', 'api'], cwd);

  const task = alone(join(cwd, 'dist/api'));
  rmSync(cwd, { recursive: true });
  const main = readdirSync(task).find((name) => /^main\.c?js$/.test(name));
  expect((await call(task, main)).reply).toEqual(['FOUND', 'Shout', 'info']);
  await expectToKeepNotes(task, main.replace('main', 'notes'));
});

test('a pnpm workspace bundles native addons and a pino transport, in both formats', async () => {
  const pnpm = join(await installed(['pnpm@10']), 'node_modules/.bin/pnpm');
  const dependencies = {
    beanboot: `file:${tarball}`,
    '@acme/word': 'workspace:*',
    sharp: '0.35',
    bcrypt: '6',
    pino: '10',
    'pino-pretty': '13',
    ...README_LIBRARIES,
  };
  const cwd = folder({
    'package.json': { name: 'workspace' },
    'pnpm-workspace.yaml': 'packages: [packages/*]',
    ...under('packages/word', WORD_STARTER),
    'packages/word/package.json': { ...WORD_STARTER['package.json'], devDependencies: { beanboot: `file:${tarball}` } },
    ...under('packages/api', {
      'package.json': { name: 'api', type: 'module', dependencies },
      'application.yaml': 'word: found',
      'src/notes.ts': README_SERVICE,
      'src/main.ts': `import { once } from 'node:events';
        import { Word } from '@acme/word';
        import bcrypt from 'bcrypt';
        import { createApplication } from 'beanboot/boot';
        import { lambdaHandler } from 'beanboot/lambda';
        import pino from 'pino';
        import sharp from 'sharp';
        export const handler = lambdaHandler(createApplication(), [Word], async (_: unknown, word) => {
          const transport = pino.transport({ target: 'pino-pretty', options: { colorize: false } });
          await once(transport, 'ready');
          pino(transport).info('through a worker');
          transport.end();
          const { info } = await sharp({ create: { width: 2, height: 3, channels: 3, background: 'red' } }).png().toBuffer({ resolveWithObject: true });
          return [word, info.height, await bcrypt.compare('a', await bcrypt.hash('a', 4))];
        });`,
    }),
  });
  await succeed(pnpm, ['install', '--no-frozen-lockfile'], cwd);

  const api = join(cwd, 'packages/api');
  const architecture = process.arch === 'arm64' ? 'arm64' : 'x86_64';
  const tasks = {};
  for (const [format, file] of Object.entries({ esm: 'main.mjs', cjs: 'main.cjs' })) {
    const args = [
      'exec',
      'beanboot',
      'build',
      'src/main.ts',
      'src/notes.ts',
      '-f',
      format,
      '-o',
      format,
      '--arch',
      architecture,
      '--check',
    ];
    expect(await execute(pnpm, args, { cwd: api })).toMatchObject({ code: 0, stderr: '' });
    tasks[file] = alone(join(api, format));
  }
  rmSync(cwd, { recursive: true });

  for (const [file, task] of Object.entries(tasks)) {
    const { reply, stdout } = await call(task, file);
    expect(reply).toEqual(['found', 3, true]);
    expect(stdout).toMatch(/INFO \(\d+\): through a worker/);
    await expectToKeepNotes(task, file.replace('main', 'notes'));
  }
});
