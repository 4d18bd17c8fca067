import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beanboot as plugin } from 'beanboot/esbuild';
import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { bundled, library, printedBy } from '@test/bundles';
import { beanboot, folder, project, writeFiles } from '@test/project';

const printing = (...names) =>
  `Promise.all([${names.map((name) => `import('${name}').then((it) => it.default.call?.() ?? it.default)`)}]).then((all) => console.log(JSON.stringify(all)));`;

const WAYS = {
  'reads beside __dirname': library('dirname', {
    'index.js': `module.exports = require('fs').readFileSync(__dirname + '/data/a.txt', 'utf8');`,
    'data/a.txt': 'dirname',
  }),
  'reads a file whose path no tracer can follow': library(
    'opaque',
    {
      'lib/index.js': `const at = (dir, parts) => [dir, ...parts].join('/');
      module.exports = require('fs').readFileSync(at(require('path').dirname(__filename), ['..', 'a.txt']), 'utf8');`,
      'a.txt': 'opaque',
    },
    { main: 'lib/index.js' },
  ),
  'reads beside import.meta.url': library(
    'meta',
    {
      'index.js': `import { readFileSync } from 'node:fs'; export default readFileSync(new URL('./a.txt', import.meta.url), 'utf8');`,
      'a.txt': 'meta',
    },
    { type: 'module' },
  ),
  'makes a require of its own': {
    ...library(
      'creator',
      {
        'index.js': `import { createRequire } from 'node:module'; const load = createRequire(import.meta.url); export default load('created') + load('./a.json');`,
        'a.json': '"or"',
      },
      { type: 'module', dependencies: { created: '*' } },
    ),
    ...library('created', { 'index.js': 'module.exports = "creat"' }),
  },
  'starts a worker that needs another version of a package than the root has': {
    ...library(
      'threads',
      {
        'index.js': `const { Worker } = require('worker_threads');
        module.exports = () => new Promise((resolve, reject) => new Worker(require('path').join(__dirname, 'worker.js')).on('message', resolve).on('error', reject));`,
        'worker.js': `require('worker_threads').parentPort.postMessage(require('word'));`,
      },
      { dependencies: { word: '2' } },
    ),
    ...library(
      'word',
      { 'index.js': 'module.exports = "threads"' },
      { version: '2.0.0' },
      'node_modules/threads/node_modules/word',
    ),
    ...library('word', { 'index.js': 'module.exports = "the wrong version"' }),
  },
  'requires a package that is not installed, on a path that it does not take': library('lenient', {
    'index.js': `exports.rare = () => require('absent-driver'); try { exports.rare(); } catch (error) { module.exports = error.code === 'MODULE_NOT_FOUND' && 'lenient'; }`,
  }),
  'loads a peer by a computed name': {
    ...library(
      'orm',
      { 'index.js': `module.exports = require(['dri', 'ver'].join(''));` },
      { peerDependenciesMeta: { driver: { optional: true } } },
    ),
    ...library('driver', { 'index.js': 'module.exports = "orm"' }),
  },
  'lies behind a link, as under pnpm': {
    ...library(
      'linked',
      { 'index.js': `module.exports = require('inner');` },
      {},
      'node_modules/.pnpm/l/node_modules/linked',
    ),
    ...library(
      'inner',
      {
        'index.js': `module.exports = require('fs').readFileSync(require.resolve('./a.txt'), 'utf8');`,
        'a.txt': 'linked',
      },
      {},
      'node_modules/.pnpm/i/node_modules/inner',
    ),
    'node_modules/.pnpm/l/node_modules/inner': { link: 'node_modules/.pnpm/i/node_modules/inner' },
    'node_modules/linked': { link: 'node_modules/.pnpm/l/node_modules/linked' },
  },
};
const NAMES = ['dirname', 'opaque', 'meta', 'creator', 'threads', 'lenient', 'orm', 'linked'];

describe.each(['esm', 'cjs'])('with nothing but its folder, an %s bundle', (format) => {
  test(`runs a library that ${Object.keys(WAYS).join('; or ')}`, async () => {
    const root = project({ ...Object.assign({}, ...Object.values(WAYS)), 'main.js': printing(...NAMES) });
    expect(await printedBy('main.js', root)).toEqual(NAMES);
    const bundle = await bundled(root, { format });
    expect(bundle.warnings).toEqual([]);
    expect(await bundle.runAlone()).toEqual(NAMES);
  });

  test("has the application's own files and workers, also from above the root", async () => {
    const root = project({
      'app/src/main.ts': `import { readFileSync } from 'node:fs';
        import { join } from 'node:path';
        import { Worker } from 'node:worker_threads';
        import { schema } from './schema.js';
        const page: string = readFileSync(join(__dirname, '../templates', process.env.PAGE + '.html'), 'utf8');
        const note = readFileSync('notes/a.txt', 'utf8');
        new Worker(new URL('./worker.js', import.meta.url)).on('message', (word) => console.log(JSON.stringify([page, note, schema, word])));`,
      'app/src/schema.ts': `import { readFileSync } from 'node:fs'; export const schema = readFileSync(new URL('../../shared/a.graphql', import.meta.url), 'utf8');`,
      'app/src/worker.js': `import { parentPort } from 'node:worker_threads'; import word from 'word'; parentPort.postMessage(word);`,
      'app/package.json': { type: 'module' },
      'app/templates/home.html': 'page',
      'app/notes/a.txt': 'note',
      'shared/a.graphql': 'schema',
      ...library('word', { 'index.js': 'module.exports = "word"' }),
    });
    const bundle = await bundled(root, { entry: 'app/src/main.ts', format, plugin: { root: 'app' } });
    expect(bundle.warnings).toEqual([]);
    expect(await bundle.runAlone({ PAGE: 'home' })).toEqual(['page', 'note', 'schema', 'word']);
  });
});

test('a library that loads its own modules by computed names has one state, or the plugin says why not', async () => {
  const cwd = project({
    'main.js': `import dates from 'dates'; console.log(JSON.stringify(dates.use('fr')));`,
    ...library('dates', {
      'index.js': `exports.known = []; exports.use = (name) => (require('./locale/' + name), exports.known);`,
      'locale/fr.js': `require('..').known.push('fr');`,
    }),
  });
  expect((await bundled(cwd)).warnings).toEqual([expect.stringMatching(/^dates would run twice.*copy option/)]);
  expect(await (await bundled(cwd, { plugin: { copy: ['dates'] } })).run()).toEqual(['fr']);

  const outdir = folder();
  expect(await beanboot(['build', 'main.js', '-o', outdir], { cwd })).toMatchObject({ code: 0, stderr: '' });
  expect(await printedBy('main.mjs', outdir)).toEqual(['fr']);
});

test.each([
  {
    situation: 'a path that cannot be followed',
    main: `export const ROOT = String(import.meta.dirname).repeat(1);`,
    warning: /^main.js:1 makes a path.*--copy/,
  },
  {
    situation: 'a module whose name is not known',
    main: `await import(process.env.PLUGIN);`,
    warning: /^main.js:1 loads a module.*--copy/,
  },
  {
    situation: 'a .env file that is read',
    main: `import { readFileSync } from 'fs'; readFileSync('.env.local');`,
    warning: /^.env.local is never put in a bundle/,
  },
  {
    situation: 'a resource that is left behind',
    main: `import { onResource } from 'beanboot'; console.log(onResource('certs'));`,
    warning: /^onResource\(certs\) holds here/,
  },
])('the build warns of $situation', async ({ main, warning }) => {
  const bundle = await bundled(project({ 'main.js': main, '.env.local': 'A=1', 'certs/ca.pem': '' }));
  expect(bundle.warnings).toEqual([expect.stringMatching(warning)]);
  expect(existsSync(join(bundle.outdir, '.env.local'))).toBe(false);
});

test('the copy option brings what the build cannot see, and refuses what is not there', async () => {
  const root = project({
    'src/main.js': `import { readFileSync } from 'node:fs';
      const at = (...parts) => parts.join('/');
      console.log(readFileSync(at(import.meta.dirname, '..', process.env.FILE), 'utf8'));`,
    'data/a.json': '"copied"',
  });
  await expect(bundled(root, { entry: 'src/main.js', plugin: { copy: ['dta'] } })).rejects.toThrow(
    'dta cannot be copied',
  );
  const bundle = await bundled(root, { entry: 'src/main.js', plugin: { copy: ['data'] } });
  expect(await bundle.runAlone({ FILE: 'data/a.json' })).toBe('copied');
});

const elf = (machine, rest = '') =>
  Buffer.concat([Buffer.from('\x7fELF'.padEnd(18, '\0')), Buffer.from([machine, 0]), Buffer.from(rest)]);

test.each([
  {
    situation: 'macOS',
    addons: [Buffer.from('cffaedfe', 'hex')],
    architecture: 'x86_64',
    warning: 'for macOS, but the function runs on Linux x86_64',
  },
  {
    situation: 'Alpine',
    addons: [elf(0x3e, '\0libc.musl-x86_64.so.1')],
    architecture: 'x86_64',
    warning: 'for Linux x86_64 with musl',
  },
  {
    situation: 'the other architecture',
    addons: [elf(0x3e)],
    architecture: 'arm64',
    warning: 'for Linux x86_64, but the function runs on Linux arm64',
  },
  {
    situation: 'several platforms, one of which fits',
    addons: [Buffer.from('MZ'), elf(0xb7)],
    architecture: 'arm64',
    warning: undefined,
  },
])(
  'a package with addons for $situation is judged against the architecture',
  async ({ addons, architecture, warning }) => {
    const files = Object.fromEntries(addons.map((bytes, at) => [`prebuilds/${at}.node`, bytes]));
    const root = project({
      'main.js': `import 'native';`,
      ...library('native', { 'index.js': '', ...files }, { gypfile: true }),
    });
    expect((await bundled(root, { plugin: { architecture } })).warnings).toEqual(
      warning ? [expect.stringContaining(warning)] : [],
    );
  },
);

test('a build removes its old copies, and touches no file that it did not write', async () => {
  const reading = (name) =>
    `import { readFileSync } from 'fs'; readFileSync(new URL('./data/${name}', import.meta.url));`;
  const cwd = project({ 'main.js': reading('a.txt'), 'data/a.txt': 'a', 'data/b.txt': 'b', 'dist/data/b.txt': 'mine' });
  await beanboot(['build', 'main.js'], { cwd });
  expect(existsSync(join(cwd, 'dist/data/a.txt'))).toBe(true);

  writeFiles(cwd, { 'main.js': reading('b.txt') });
  expect((await beanboot(['build', 'main.js'], { cwd })).stderr).toContain('b.txt was not replaced');
  expect(existsSync(join(cwd, 'dist/data/a.txt'))).toBe(false);
  expect(readFileSync(join(cwd, 'dist/data/b.txt'), 'utf8')).toBe('mine');
});

test('a folder that Lambda would take for the entry fails the build', async () => {
  const root = project({
    'main.js': `import { readFileSync } from 'fs'; readFileSync('main/a.txt');`,
    'main/a.txt': '',
  });
  await expect(bundled(root)).rejects.toThrow('Lambda would take it for the entry');
});

test('a build that writes nothing has the copies among its files', async () => {
  const root = project({ ...WAYS['reads beside __dirname'], 'main.js': printing('dirname') });
  const options = {
    absWorkingDir: root,
    entryPoints: ['main.js'],
    bundle: true,
    platform: 'node',
    outdir: 'out',
    write: false,
  };
  const { outputFiles } = await build({ ...options, plugins: [plugin()] });
  expect(outputFiles.find(({ path }) => path.endsWith('out/node_modules/dirname/data/a.txt')).text).toBe('dirname');
  expect(existsSync(join(root, 'out'))).toBe(false);
});
