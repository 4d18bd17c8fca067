import { pathToFileURL } from 'node:url';
import { activeProfiles, configuration, createContext, prop, properties, onProperty } from 'beanboot';
import { configFile, configFiles } from 'beanboot/boot';
import { expect, test } from 'vitest';
import { failureOf } from '@test/failure';
import { folder, node, project } from '@test/project';
import { expectSettings } from '@test/tables';

function contextOf(files, { sources = [], ...options } = {}) {
  return createContext({ root: folder(files), env: {}, sources: [configFiles(), ...sources], ...options });
}
async function environmentOf(...args) {
  const context = contextOf(...args);
  await context.refresh();
  return context.environment;
}

/** Checks that each file beats all before it: file i sets the keys from ki up, and so should keep ki alone. */
async function expectRanking(names, { extra = {}, ...options } = {}) {
  const contentOf = (name, at) => {
    const entries = names
      .slice(at)
      .map((_, offset) => [`k${at + offset}`, 'x'])
      .concat(extra[name] ?? []);
    if (name.endsWith('json')) return Object.fromEntries(entries);
    return entries.map((entry) => entry.join(/ya?ml$/.test(name) ? ': ' : '=')).join('\n');
  };
  const files = Object.fromEntries(names.map((name, at) => [name, contentOf(name, at)]));
  const environment = await environmentOf(files, options);
  expect(names.map((_, at) => environment.origin(`k${at}`)?.split(':')[0])).toEqual(names);
}

test('files rank by folder, then by extension, with .env above them', () =>
  expectRanking([
    'application.yaml',
    'application.yml',
    'application.json',
    'application.properties',
    'config/application.yaml',
    'config/a/application.yaml',
    'config/b/application.yaml',
    '.env',
  ]));

test('profile files beat plain ones, and a later profile beats an earlier wherever it is', () =>
  expectRanking(['config/application.yaml', 'application-a.yaml', 'config/application-a.yaml', 'application-b.yaml'], {
    profiles: ['a', 'b'],
  }));

test('a later group of locations beats all of an earlier one', () =>
  expectRanking(['one/app.yaml', 'two/app.yaml', 'one/app-p.yaml', 'three/x.yaml', 'more/app.yaml'], {
    profiles: ['p'],
    args: [
      '--beanboot.config.name=app',
      '--beanboot.config.location=one/;file:./two/,three/x.yaml',
      '--beanboot.config.additional-location=more/',
    ],
  }));

test('an import beats its importer, a later import an earlier, and its profile file those of the group', () =>
  expectRanking(
    [
      'application.yaml',
      'sub/first.yaml',
      'sub/nested.json',
      'second.properties',
      'application-p.yaml',
      'sub/first-p.yaml',
    ],
    {
      profiles: ['p'],
      extra: {
        'application.yaml': [
          ['beanboot.config.import', 'sub/first.yaml, optional:absent.yaml, ${which:second}.properties'],
        ],
        'sub/first.yaml': [['beanboot.config.import', '[nested.json, ../sub/first.yaml]']],
      },
    },
  ));

test('.env yields to real variables and to later sources, and can activate profiles', async () => {
  const files = { '.env': 'A=file\nB=file\nC=file\nBEANBOOT_PROFILES_ACTIVE=dev', 'application-dev.yaml': 'd: dev' };
  const environment = await environmentOf(files, {
    env: { A: 'real' },
    sources: [{ name: 'later', load: () => ({ b: 'source' }) }],
  });
  expect(environment.expand('${a} ${b} ${c} ${d}')).toBe('real source file dev');
});

test('files configure other sources, and those can activate profile files', async () => {
  const remote = {
    name: 'remote',
    load: async ({ environment }) => ({ 'beanboot.profiles.active': environment.get('stage') }),
  };
  expect(
    (
      await environmentOf({ 'application.yaml': 'stage: prod', 'application-prod.yaml': 'a: 1' }, { sources: [remote] })
    ).get('a'),
  ).toBe('1');
});

const GUARDED = `
a: plain
beanboot: { profiles: { active: prod, group: { prod: [eu] } }, config.import: imported.yaml }
---
beanboot.config: { activate.on-profile: 'eu & !test', import: eu.yaml }
a: eu
b: eu
---
beanboot.config.activate.on-profile: [other, prod]
b: prod
---
beanboot.config: { activate.on-profile: test, import: missing.yaml }
a: test
---
beanboot.config.activate: { on-cloud-platform: lambda }
c: lambda
`;

test('guarded documents apply in their order, and the imports of inactive ones are not loaded', async () => {
  const files = {
    'application.yaml': GUARDED,
    'imported.yaml': 'a: imported',
    'eu.yaml': 'b: eu import\nd: eu import',
  };
  const environment = await environmentOf(files);
  expect(activeProfiles(environment)).toEqual(['prod', 'eu']);
  expectSettings(environment, { a: 'eu', b: 'prod', c: undefined, d: 'eu import' });
  expect((await environmentOf(files, { env: { AWS_LAMBDA_FUNCTION_NAME: 'f' } })).get('c')).toBe('lambda');
});

test('a hint gives a format, and a folder needs no files', async () => {
  const environment = await environmentOf(
    { mounted: 'a: 1', 'empty/readme': '' },
    { args: ['--beanboot.config.import=mounted[.yaml],empty/,optional:notes.txt'] },
  );
  expect(environment.origin('a')).toBe('mounted:1');
});

test.each([
  {
    files: { 'application.yaml': 'a: 1\nbeanboot.config.import: gone.yaml' },
    text: 'gone.yaml (application.yaml:2) does not exist',
  },
  { files: { 'application.yaml': 'beanboot.config.import: gone/' }, text: 'does not exist' },
  { files: { 'application.yaml': 'beanboot.config.import: notes.txt', 'notes.txt': '' }, text: 'no known extension' },
  { files: { 'application.yaml': 'beanboot.config.import: a*.yaml' }, text: 'one *' },
  {
    files: { 'application-default.yaml': 'beanboot.profiles.active: x' },
    text: 'application-default.yaml:1 sets beanboot.profiles.active',
  },
  {
    files: { 'application.yaml': 'beanboot:\n  config.activate.on-profile: x\n  profiles.include: [y]' },
    text: 'application.yaml:3 sets',
  },
  { files: { 'application.yaml': 'beanboot.profiles: x' }, text: 'Use beanboot.profiles.active' },
  {
    files: { 'application.yaml': 'beanboot.config.activate.on-profile: a &' },
    text: 'application.yaml:1 cannot be read',
  },
  {
    files: {
      'application.yaml': 'beanboot.config.import: ${f}\n---\nbeanboot.config.activate.on-profile: x\nf: a.yaml',
    },
    text: 'not active',
  },
  {
    files: {
      'application.yaml': 'beanboot.profiles.active: ${p:a}\n---\nbeanboot.config.activate.on-profile: x\np: x',
    },
    text: 'not active',
  },
])('a mistake in what files ask for is INVALID_SOURCE: $text', async ({ files, text }) => {
  expect(await failureOf(environmentOf(files))).toMatchObject({
    code: 'INVALID_SOURCE',
    message: expect.stringContaining(text),
  });
});

test('missing locations can be ignored', async () => {
  const environment = await environmentOf(
    { 'application.yaml': 'a: 1\nbeanboot.config.import: gone.yaml' },
    { env: { BEANBOOT_CONFIG_ON_NOT_FOUND: 'ignore' } },
  );
  expect(environment.get('a')).toBe('1');
});

test("a configuration's files rank beneath the application's, the later winning", async () => {
  const elsewhere = pathToFileURL(`${folder({ 'second.json': { a: 2, b: 2 } })}/second.json`);
  const context = contextOf({ 'application.yaml': 'a: app', 'first.yaml': 'b: 1\nc: 1' }, { defaults: { c: 0, d: 0 } });
  context.import(
    configuration('c')
      .sources(configFile('first.yaml'), configFile(elsewhere), configFile('absent.yaml', { optional: true }))
      .define(),
  );
  context.import(
    configuration('off')
      .when(() => false)
      .sources(configFile('absent.yaml'))
      .define(),
  );
  await context.refresh();
  expect(context.environment.expand('${a}${b}${c}${d}')).toBe('app210');
  const missing = contextOf({}).import(configuration('c').sources(configFile('absent.yaml')).define());
  expect((await failureOf(missing.refresh())).message).toContain('absent.yaml does not exist');
});

test('a source can wrap the files', async () => {
  const files = configFiles({ root: folder({ 'application.yaml': 'a: 1\nb.c: 1', '.env': 'B_C=2' }) });
  const context = createContext({ env: {}, sources: [{ name: 'wrapped', load: (given) => files.load(given) }] });
  await context.refresh();
  expect(context.environment.expand('${a}${b.c}')).toBe('12');
});

test('an unknown key under a bound prefix is noted with the nearest known one', async () => {
  const yaml =
    'app:\n  tabel: x\n  enabled: true\n  other: { size: 1 }\n  list: [a, b]\n  limits: { x: 1 }\n  timeout: 1\nelsewhere: 1';
  const context = contextOf(
    { 'application.yaml': yaml },
    { env: { APP_TIMEOUT: '2', APP_LIST: 'c', APP_UNKNOWN: '1', APP_LIMITS_X: '2' } },
  );
  const shape = {
    table: prop.string().optional(),
    timeout: prop.duration(),
    list: prop.list(prop.string()),
    limits: prop.map(prop.integer()),
  };
  context
    .bean()
    .when(onProperty('app.enabled'))
    .factory([properties('app', shape)], () => 1);
  context
    .bean()
    .when(() => false)
    .factory([properties('app.other', { size: prop.integer() })], () => 1);
  expect((await context.report()).notes).toEqual([
    'Unknown key app.tabel (application.yaml:2). Did you mean app.table?',
  ]);
});

test('a key that only a source reads is not noted as unknown', async () => {
  const reader = { name: 'reader', load: ({ environment }) => ({ copy: environment.get('app.address') }) };
  const context = contextOf({ 'application.yaml': 'app.address: here' }, { sources: [reader] });
  context.bean().factory([properties('app', {})], () => 1);
  expect((await context.report()).notes).toBeUndefined();
});

test('a parser is loaded only when there is a file for it', async () => {
  const hook = `export const resolve = (id, context, next) => (/yaml$|momoa|dot-prop/.test(id) && process._rawDebug(id), next(id, context));`;
  const main = `import { register } from 'node:module';
    register('./hook.js', import.meta.url);
    await (await import('beanboot/boot')).createApplication().refresh();`;
  const loaded = async (files) =>
    (
      await node(['--no-deprecation', 'main.js'], { cwd: project({ 'hook.js': hook, 'main.js': main, ...files }) })
    ).stderr.trim();
  expect(await loaded({})).toBe('');
  expect(await loaded({ 'application.yml': 'a: 1' })).toBe('js-yaml');
});
