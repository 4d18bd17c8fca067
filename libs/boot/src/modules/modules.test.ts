import { pathToFileURL } from 'node:url';
import { createContext } from 'beanboot';
import { definitionsFrom, scan } from 'beanboot/boot';
import { expect, onTestFinished, test, vi } from 'vitest';
import { project } from '@test/project';

const exporting = (...names) =>
  `import { configuration } from 'beanboot'; export const other = 1; ${names.map((name) => `export const ${name} = configuration('${name}').define();`).join('')}`;

test('scan imports configurations by path and then by name, and passes over tests', async () => {
  const root = project({
    'features/b.js': exporting('b2', 'b1'),
    'features/B.mjs': exporting('upper'),
    'features/a/deep.js': `${exporting('deep')} export default [deep];`,
    'features/a/up': { link: 'features' },
    'features/legacy/old.js': exporting('old'),
    'features/b.test.js': 'throw new Error("a test")',
    'features/notes.md': '',
  });
  const namesOf = async (item) =>
    (await createContext({ root }).import(item).report()).configurations.map(({ name }) => name);
  expect(await namesOf(scan('features', { exclude: 'legacy/**' }))).toEqual(['upper', 'deep', 'b1', 'b2']);
  expect(await namesOf(scan(pathToFileURL(`${root}/features`), { include: ['*.js', 'legacy/*'] }))).toEqual([
    'b1',
    'b2',
    'old',
  ]);
});

test('scan names a folder that is missing and a module that fails', async () => {
  const root = project({ 'features/bad.js': 'throw new Error("boom")' });
  const problemOf = async (path) => (await createContext({ root }).import(scan(path)).report()).problems[0].message;
  expect(await problemOf('absent')).toContain('cannot find the folder');
  expect(await problemOf('features')).toBe('scan() failed to import bad.js: boom');
});

test.each([
  {
    has: 'only classes',
    files: { 'features/mailer.js': 'export class Mailer {}' },
    says: 'export configuration(name)',
  },
  { has: 'no module', files: { 'features/notes.md': '' }, says: 'It has no module that fits.' },
])('scanning a folder that has $has still starts, and says so', async ({ files, says }) => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const context = createContext({ root: project(files) }).import(scan('features'));
  await context.refresh();
  const [note] = (await context.report()).notes;
  expect(note).toContain('scan() found no configuration in features.');
  expect(note).toContain(says);
  expect(warn).toHaveBeenCalledWith(`beanboot: ${note}`);
});

test('a definitions file gives a bean aliases', async () => {
  const root = project({
    'one.js': 'export default 1',
    'beans.yaml': 'beans: [{ module: ./one.js, name: a, aliases: [b] }]',
  });
  expect(await createContext({ root }).import(definitionsFrom('beans.yaml')).explain('b')).toContain(
    'a in "beans.yaml": registered',
  );
});

const PARTS = `import { token } from 'beanboot';
  export const Greeter = token('greeter');
  export class Polite { constructor(name, clock) { this.text = 'Good day, ' + name + ' at ' + clock; } }
  export const casual = async (name) => ({ text: 'Hi ' + name });
  export default 'Ada';`;

// Format 1. Files like this one must open in every later release.
const BEANS = `
version: 1
beans:
  - { module: ./parts.js, name: who }
  - { module: clock, name: clock }
  - module: ./parts.js
    export: Polite
    type: ./parts.js#Greeter
    dependencies: [who, clock]
    on-missing: true
  - module: ./parts.js
    export: casual
    type: ./parts.js#Greeter
    dependencies: [who]
    on-profile: dev
    on-property: [tone=casual]
`;

test('a definitions file declares classes, factories and values, with conditions', async () => {
  const root = project({
    'wiring/parts.js': PARTS,
    'wiring/beans.yaml': BEANS,
    'node_modules/clock/package.json': { exports: { import: './index.mjs' } },
    'node_modules/clock/index.mjs': 'export default () => "noon"',
  });
  const { Greeter } = await import(`${root}/wiring/parts.js`);
  const greet = async (options) =>
    (
      await createContext({ root, env: {}, ...options })
        .import(definitionsFrom('wiring/beans.yaml'))
        .resolve(Greeter)
    ).text;
  expect(await greet()).toBe('Good day, Ada at noon');
  expect(await greet({ profiles: ['dev'], properties: { tone: 'casual' } })).toBe('Hi Ada');
});

test.each([
  {
    content: { beans: [{ module: './parts.js', exprot: 'x' }] },
    pattern: /beans.json:1 has the unknown key.*Did you mean beans\[0\].export/,
  },
  { content: { beans: [{ export: 'Polite' }] }, pattern: /beans.json: beans\[0\].module is not set/ },
  { content: { beans: [{ module: './parts.js', scope: 'session' }] }, pattern: /beans.json:1.*one of singleton/ },
  { content: { beans: [{ module: './parts.js', export: 'Polit' }] }, pattern: /Did you mean Polite/ },
  { content: { beans: [{ module: './gone.js' }] }, pattern: /beans.json:1 names .\/gone.js, which failed to load/ },
  { content: { beans: [{ module: './parts.js', type: 'Greeter' }] }, pattern: /module#export/ },
  {
    content: { beans: [{ module: './parts.js', export: 'casual', dependencies: ['nobody'] }] },
    pattern: /named "nobody"/,
  },
  { content: { version: 2 }, pattern: /version is "2"/ },
])('a mistake in a definitions file is explained: $pattern', async ({ content, pattern }) => {
  const root = project({ 'parts.js': PARTS, 'beans.json': content });
  expect((await createContext({ root }).import(definitionsFrom('beans.json')).report()).problems[0].message).toMatch(
    pattern,
  );
});
