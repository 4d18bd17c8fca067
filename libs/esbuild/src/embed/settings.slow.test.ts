import { expect, test } from 'vitest';
import { bundled, printedBy } from '@test/bundles';
import { node, project, writeFiles } from '@test/project';

const showing = (setup) => `import { createContext } from 'beanboot';
  import * as boot from 'beanboot/boot';
  import { dirname, join } from 'node:path';
  import { fileURLToPath } from 'node:url';
  ${setup}
  context.refresh().then(() => console.log(JSON.stringify([context.environment.get('a') ?? null, context.environment.origin('a') ?? null])));`;

const FILES = { 'application.yaml': 'a: main', 'svc/application.yaml': 'a: svc', 'svc/mail.yaml': 'a: mail' };

test.each([
  [
    'a root of configFiles()',
    `const context = createContext({ sources: [boot.configFiles({ root: 'svc' })] });`,
    'svc',
  ],
  [
    'a root of createContext()',
    `const context = createContext({ root: 'svc', sources: [boot.configFiles()] });`,
    'svc',
  ],
  [
    'a root that is worked out from the module, and a path from that root',
    `const root = join(dirname(fileURLToPath(import.meta.url)), 'svc');
     const context = boot.createApplication({ root, sources: [boot.configFile('mail.yaml')] });`,
    'mail',
  ],
  [
    'the root of the build, named outright',
    `const context = boot.createApplication({ root: new URL('.', import.meta.url) });`,
    'main',
  ],
  [
    'a function that other modules hand on, under another name',
    `import { settingsIn } from './outer.js'; const context = createContext({ sources: [settingsIn('svc/mail.yaml', { optional: true })] });`,
    'mail',
  ],
])('a bundle has the settings of %s', async (_, setup, value) => {
  const root = project({
    ...FILES,
    'main.js': showing(setup),
    'outer.js': `export * from './inner.js';`,
    'inner.js': `import { configFile } from 'beanboot/boot'; export const settingsIn = configFile;`,
  });
  const fromSource = await printedBy('main.js', root);
  const bundle = await bundled(root);
  expect(fromSource[0]).toBe(value);
  expect(bundle.warnings).toEqual([]);
  expect(await bundle.runAlone()).toEqual(fromSource);
});

test.each([
  [
    'a root that is computed',
    `const context = boot.createApplication({ root: process.env.WHERE });`,
    {},
    'could not see the root',
  ],
  [
    'a location that only a run names',
    `const context = boot.createApplication({ properties: { 'beanboot.config.additional-location': 'optional:svc/' } });`,
    {},
    'No config file was found at optional:svc/',
  ],
  [
    'a function that is passed as a value',
    `const context = createContext({ sources: [Reflect.apply(boot.configFile, null, ['svc/mail.yaml', { optional: true }])] });`,
    {},
    'svc/mail.yaml was not found',
  ],
  [
    'config files, without the plugin',
    `const context = createContext({ sources: [boot.configFiles()] });`,
    null,
    'made without the plugin',
  ],
  [
    'an optional file, without the plugin',
    `const context = createContext({ sources: [boot.configFile('svc/mail.yaml', { optional: true })] });`,
    null,
    'made without the plugin',
  ],
])('a bundle that lacks %s starts, and warns once', async (_, setup, plugin, warning) => {
  const root = project({ ...FILES, 'main.js': showing(setup) });
  const env = { WHERE: 'svc' };
  expect((await printedBy('main.js', root, env))[0]).not.toBe(null);

  const { main, outdir } = await bundled(root, { plugin });
  const { code, stderr } = await node([main], { cwd: outdir, env });
  expect(code).toBe(0);
  expect(stderr.trim().split('\n')).toEqual([expect.stringContaining(warning)]);
  expect(stderr).toContain('beanboot build');
});

test('a bundle without the plugin is silent when its files lie beside it', async () => {
  const main = showing(`const context = createContext({ sources: [boot.configFiles()] });`);
  const bundle = await bundled(project({ 'main.js': main }), { plugin: null });
  writeFiles(bundle.outdir, { 'application.yaml': 'a: beside' });
  expect(await bundle.run()).toEqual(['beside', 'application.yaml:1']);
});

test.each([
  ['a .env file', { '.env': 'A=1' }, {}, '.env is never put in a bundle'],
  ['config files beside the entry, outside the root', { 'src/application.yaml': 'a: 1' }, {}, 'build with --root src'],
  ['all of them, when beanboot is external', {}, { packages: 'external' }, 'beanboot is external'],
])('the build says that it leaves behind %s', async (_, files, options, warning) => {
  const root = project({ ...files, 'src/main.js': showing('const context = boot.createApplication();') });
  expect((await bundled(root, { entry: 'src/main.js', ...options })).warnings).toEqual([
    expect.stringContaining(warning),
  ]);
});

test("a bundle has the files that a placeholder in a configFile's path may come to", async () => {
  const root = project({
    'main.js': `import { createContext } from 'beanboot';
      import { configFile } from 'beanboot/boot';
      const context = createContext({ sources: [configFile('stages/\${stage:dev}/mail.yaml')] });
      await context.refresh();
      console.log(JSON.stringify(context.environment.get('to')));`,
    'stages/dev/mail.yaml': 'to: developers',
    'stages/prod/mail.yaml': 'to: customers',
  });
  const { run, runAlone } = await bundled(root);
  expect(await runAlone()).toBe('developers');
  expect(await run({ STAGE: 'prod' })).toBe('customers');
});
