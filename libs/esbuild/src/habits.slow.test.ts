import { expect, test } from 'vitest';
import { bundled, library } from '@test/bundles';
import { node, project } from '@test/project';

const READ = `import { readFileSync } from 'node:fs'; import { join } from 'node:path';`;

const PROGRAMS = {
  'goes by the names of constructor functions': {
    ...library('old', {
      'index.js': `var model = function () {}; model.prototype.a = 1; var Query = function Query() { this.b = 1 };
        module.exports = [new Handshake(), new model(), new Query()].map((it) => it.constructor.name).join(' ');
        function Handshake() { this.a = 1 }`,
    }),
    'main.js': `import names from 'old'; function Repo() {} console.log(names, Repo.name);`,
    expected: 'Handshake model Query Repo',
  },
  'asks whether it is run as a script': {
    'script.cjs': `if (!module.parent) console.log('as a script');`,
    'main.js': `import './script.cjs'; console.log('imported');`,
    expected: 'imported',
  },
  'tells a missing module of a pattern by its code': {
    'plugins/a.js': '',
    'main.js': 'import(`./plugins/${process.argv.length}.js`).catch((error) => console.log(error.code));',
    expected: 'ERR_MODULE_NOT_FOUND',
  },
  'reads a file through a function of another module': {
    'read.js': `${READ} export const read = (path) => readFileSync(path, 'utf8');`,
    'texts/a.txt': 'handed on',
    'main.js': `import { read } from './read.js'; console.log(read('./texts/a.txt'));`,
    expected: 'handed on',
  },
  'reads a file from the task folder': {
    'texts/a.txt': 'in the task folder',
    'main.js': `${READ} console.log(readFileSync(join(process.env.ROOT || '.', 'texts', 'a.txt'), 'utf8'));`,
    expected: 'in the task folder',
  },
  'reads a template that includes another': {
    'texts/a.pug': 'texts/parts/b.pug',
    'texts/parts/b.pug': 'included',
    'main.js': `${READ} console.log(readFileSync(readFileSync('texts/a.pug', 'utf8'), 'utf8'));`,
    expected: 'included',
  },
  'uses a library that reads the config folder': {
    ...library('config', { 'index.js': `module.exports = require('fs').readFileSync('config/default.json', 'utf8')` }),
    'config/default.json': '1',
    'main.js': `import config from 'config'; console.log(config);`,
    expected: '1',
  },
  'imports by a path of the base tsconfig, from a library with no tsconfig of its own': {
    'tsconfig.base.json': JSON.stringify({ compilerOptions: { paths: { '@shop/*': ['./libs/*.ts'] } } }),
    'app/tsconfig.json': JSON.stringify({ extends: '../tsconfig.base.json' }),
    'app/start.ts': `import { word } from '@shop/one'; console.log(word);`,
    'libs/one.ts': `export { word } from '@shop/two';`,
    'libs/two.ts': `export const word = 'found';`,
    'main.js': `import './app/start.ts';`,
    root: 'app',
    expected: 'found',
  },
};

test.each(Object.entries(PROGRAMS))('a bundle works that %s', async (_, { expected, root, ...files }) => {
  const { warnings, main, outdir } = await bundled(project(files), { plugin: { root } });
  expect(warnings).toEqual([]);
  expect(await node([main], { cwd: outdir })).toMatchObject({ stderr: '', stdout: `${expected}\n` });
});

test.each([
  {
    situation: 'a plugin from a copied folder imports a module that is inlined too',
    files: {
      'state.js': 'export const all = [];',
      'plugins/a.js': `import '../state.js';`,
      'main.js': `import { readdirSync } from 'node:fs'; import { join } from 'node:path'; import { all } from './state.js';
        const folder = join(import.meta.dirname, 'plugins');
        for (const name of readdirSync(folder)) import(join(folder, name)).then(() => console.log(all));`,
    },
    warning: /^state.js .* will run twice/,
  },
  {
    situation: 'CommonJS sets a variable that it never declares',
    files: { 'old.cjs': 'leaked = 1; exports.a = leaked;', 'main.js': `import './old.cjs';` },
    warning: /^old.cjs:1 sets leaked .* --format cjs/,
  },
  {
    situation: 'a library is told to read a .env file',
    files: { '.env.production': 'A=1', 'main.js': `console.log({ path: '.env.production' });` },
    warning: /^.env.production is never put in a bundle/,
  },
  {
    situation: 'a library loads its locales through another name for require',
    files: {
      ...library('dates', {
        'index.js': `const load = require; module.exports = (name) => load('./locale/' + name);`,
        'locale/de.js': '',
      }),
      'main.js': `import locale from 'dates'; locale('de');`,
    },
    warning: /^dates would run twice/,
  },
])('the build warns if $situation', async ({ files, warning }) => {
  expect((await bundled(project(files))).warnings).toEqual([expect.stringMatching(warning)]);
});
