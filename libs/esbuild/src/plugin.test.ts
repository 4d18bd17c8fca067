import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beanboot } from 'beanboot/esbuild';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { folder, node, project, writeFiles } from '@test/project';
import { starter } from '@test/starters';

/** Bundles main.js into a folder of its own, far from node_modules. */
async function bundle(root, options, { format = 'esm', ...more } = {}) {
  const cwd = folder();
  const outfile = join(cwd, format === 'esm' ? 'main.mjs' : 'main.cjs');
  const plugins = options ? [beanboot(options)] : [];
  const settings = {
    absWorkingDir: root,
    entryPoints: ['main.js'],
    bundle: true,
    minify: true,
    platform: 'node',
    logLevel: 'silent',
  };
  const { warnings } = await build({ ...settings, format, outfile, plugins, ...more });
  return { cwd, warnings, code: readFileSync(outfile, 'utf8'), run: (env) => output([outfile], cwd, env) };
}

async function output(args, cwd, env) {
  const { stdout, stderr } = await node(args, { cwd, env });
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

const main = (setup = '', keys = []) => `import * as bb from 'beanboot';
  import { configFile, createApplication, definitionsFrom as from, scan } from 'beanboot/boot';
  const context = createApplication();
  ${setup}
  context.refresh().catch(() => {}).then(() => context.report()).then((report) => {
    const values = report.problems.length ? [] : ${JSON.stringify(keys)}.map((key) => [context.environment.get(key), context.environment.origin(key)]);
    console.log(JSON.stringify({ ...report, values }));
  });`;

const APPLICATION = {
  'main.js': main(
    `const OPTIONAL = 'absent-lib';
     context.import(scan(new URL('./features', import.meta.url), { exclude: ['skip.js'] }), from('beans.yaml'));
     context.import(bb.configuration('attached').sources(configFile('extra.properties')).define());
     context.bean().named('optional').when(bb.onModule(OPTIONAL)).factory(() => import('absent-lib'));`,
    ['a', 'b', 'c', 'd', 'e'],
  ),
  'features/one.js': `import { configuration, onMissingModule as lacking } from 'beanboot'; export default configuration('one').when(lacking('other')).define();`,
  'features/skip.js': 'throw new Error("SKIPPED CODE")',
  'beans.yaml': 'beans: [{ module: ./value.js, name: declared }]',
  'value.js': 'export default 1',
  'application.yaml':
    'a: 1.10\nbeanboot.config.import: ["conf/more.json", "optional:conf/region-${region:eu}.yaml", "optional:.env.local"]',
  'application-prod.yaml': 'a: prod',
  'conf/more.json': { b: 2 },
  'conf/region-eu.yaml': 'd: eu',
  'conf/region-us.yaml': 'd: us',
  'extra.properties': 'c=3',
  'node_modules/present/package.json': {},
  ...starter('node_modules/kept', 'kept', {
    condition: `onModule('present'), onProperty('kept.on', { matchIfMissing: true })`,
    dependencies: ['indirect'],
  }),
  ...starter('node_modules/pruned', 'pruned', { condition: `onModule('absent-lib')` }),
  ...starter('node_modules/dev', 'dev', { condition: `onProfile('dev')` }),
  ...starter('node_modules/indirect', 'indirect'),
};
const application = (more) => project({ ...APPLICATION, ...more }, ['kept', 'pruned', 'dev']);

test.each(['esm', 'cjs'])(
  'an %s bundle makes the same decisions as its source, and variables still decide',
  async (format) => {
    const root = application();
    const { run, code, warnings } = await bundle(root, {}, { format });
    for (const env of [{}, { BEANBOOT_PROFILES_ACTIVE: 'prod,dev', KEPT_ON: 'false', REGION: 'us' }]) {
      const expected = await output(['main.js'], root, env);
      expect(expected.problems).toEqual([]);
      expect(await run(env)).toEqual(expected);
    }
    expect(warnings).toEqual([]);
    expect(code).toContain('kept CODE');
    expect(code).not.toMatch(/pruned CODE|indirect CODE|SKIPPED CODE|YAMLException|allowTrailingCommas|picomatch/);
  },
);

test('.env is never embedded, and is read if it is put beside the bundle', async () => {
  const { run, code, cwd } = await bundle(application({ '.env': 'E=hunter2', '.env.local': 'E=hunter3' }), {});
  expect(code).not.toContain('hunter');
  writeFiles(cwd, { '.env': 'export E="beside"' });
  expect((await run()).values[4]).toEqual(['beside', '.env:1']);
});

test('fixed settings prune more, and contradicting one is an error', async () => {
  const { run, code } = await bundle(application(), { profiles: ['prod'], properties: { kept: { on: false } } });
  expect(code).not.toMatch(/(kept|dev) CODE/);
  const { configurations, values } = await run({ KEPT_ON: 'false' });
  expect(configurations.find(({ name }) => name === 'dev').outcomes[0].message).toBe(
    'the active profiles (prod) do not match dev',
  );
  expect(values[0][0]).toBe('prod');
  expect((await run({ KEPT_ON: 'true' })).problems[0].message).toContain('variable KEPT_ON gives it another value');
  expect((await run({ BEANBOOT_PROFILES_INCLUDE: 'dev' })).problems[0].message).toContain(
    'built for the profiles prod',
  );
});

test('a file that only a run asks for is refused unless it was listed', async () => {
  const root = application({ 'other.yaml': 'e: other' });
  const env = { BEANBOOT_CONFIG_ADDITIONAL_LOCATION: 'optional:other.yaml' };
  expect((await (await bundle(root, {})).run(env)).problems[0].message).toContain('other.yaml is not in this bundle');
  expect((await (await bundle(root, { files: ['other.yaml'] })).run(env)).values[4][0]).toBe('other');
});

test('a package marked external counts as present', async () => {
  const { run } = await bundle(project({ 'main.js': main() }), {}, { external: ['@aws-sdk/*'] });
  const applied = (await run()).configurations.filter(({ status }) => status === 'applied');
  expect(applied.map(({ name }) => name)).toEqual(['aws-dynamodb', 'aws-s3', 'aws-sns', 'aws-sqs']);
});

test('a module name that the build could not see is an error, unless it is listed', async () => {
  const root = project({ 'main.js': main(`context.bean().when(bb.onModule(process.env.WANTED)).value(1);`) });
  expect((await (await bundle(root, {})).run({ WANTED: 'pq' })).problems[0].message).toContain('never saw the name pq');
  expect((await (await bundle(root, { modules: ['pq'] })).run({ WANTED: 'pq' })).problems).toEqual([]);
});

test.each(['esm', 'cjs'])('an %s bundle without the plugin takes nothing for absent in silence', async (format) => {
  const asking = main(`context.bean().when(bb.onModule('present')).value(1);`).replace(
    'createApplication()',
    'bb.createContext()',
  );
  for (const source of [asking, main()]) {
    const { run } = await bundle(project({ 'main.js': source, 'node_modules/present/package.json': {} }), undefined, {
      format,
    });
    expect((await run()).problems[0].message).toContain('beanboot/esbuild');
  }
});

test.each([
  {
    files: { 'main.js': main('context.import(scan(process.env.FOLDER));') },
    options: {},
    text: 'main.js:4 calls scan() with arguments that are not known',
  },
  { files: { 'main.js': main(), 'application-x.yaml': 'a: [' }, options: {}, text: 'application-x.yaml:' },
  { files: { 'main.js': main('import("misspelled");') }, options: {}, text: 'Could not resolve "misspelled"' },
  {
    files: { 'main.js': 'import { createContext } from "beanboot"; createContext();' },
    options: { profiles: ['a'] },
    text: 'createApplication()',
  },
])('what cannot work fails the build: $text', async ({ files, options, text }) => {
  await expect(bundle(project(files), options)).rejects.toThrow(text);
});

test('a destructured import() brings only what it names, from an ES module or CommonJS', async () => {
  const root = project({
    'main.js': `import { token } from 'beanboot';
      const { used } = await import('modern').catch(() => ({}));
      const { named } = await import('classic');
      console.log(JSON.stringify({ modern: used(), classic: named, beanboot: token('t').name }));`,
    'node_modules/modern/package.json': { type: 'module' },
    'node_modules/modern/index.js': 'export const used = () => 1; export const unused = () => "UNUSED CODE";',
    'node_modules/classic/package.json': {},
    'node_modules/classic/index.js': 'exports.named = require("node:path").sep;',
  });
  const { run, code } = await bundle(root, {});
  expect(await run()).toEqual({ modern: 1, classic: '/', beanboot: 't' });
  expect(code).not.toContain('UNUSED CODE');
});

test('a module that makes a require of its own still bundles, and keeps its line numbers', async () => {
  const source = `import { createRequire } from 'node:module';
    import { scan } from 'beanboot/boot';
    const require = createRequire(import.meta.url);
    scan(new URL(
      './features', import.meta.url));
    console.log(JSON.stringify([require('node:path').sep, /main.js:(\\d+)/.exec(new Error().stack)[1]]));`;
  const { run } = await bundle(
    project({ 'main.js': source, 'features/a.js': '' }),
    {},
    { minify: false, sourcemap: true },
  );
  expect(await run({ NODE_OPTIONS: '--enable-source-maps' })).toEqual(['/', '6']);
});

test('createApplication() with a YAML file and no starter library has not grown by a fifth', async () => {
  const source = `import { createApplication } from 'beanboot/boot'; await createApplication().refresh(); console.log(1);`;
  const { code, run } = await bundle(project({ 'main.js': source, 'application.yaml': 'a: 1' }), {});
  expect(await run()).toBe(1);
  expect(Buffer.byteLength(code)).toBeLessThan(126_000);
});
