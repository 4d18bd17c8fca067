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
  {
    situation: 'a root of configFiles()',
    setup: `const context = createContext({ sources: [boot.configFiles({ root: 'svc' })] });`,
    value: 'svc',
  },
  {
    situation: 'a root of createContext()',
    setup: `const context = createContext({ root: 'svc', sources: [boot.configFiles()] });`,
    value: 'svc',
  },
  {
    situation: 'a root that is worked out from the module, and a path from that root',
    setup: `const root = join(dirname(fileURLToPath(import.meta.url)), 'svc');
     const context = boot.createApplication({ root, sources: [boot.configFile('mail.yaml')] });`,
    value: 'mail',
  },
  {
    situation: 'the root of the build, named outright',
    setup: `const context = boot.createApplication({ root: new URL('.', import.meta.url) });`,
    value: 'main',
  },
  {
    situation: 'a function that other modules hand on, under another name',
    setup: `import { settingsIn } from './outer.js'; const context = createContext({ sources: [settingsIn('svc/mail.yaml', { optional: true })] });`,
    value: 'mail',
  },
])('a bundle has the settings of $situation', async ({ setup, value }) => {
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
  {
    situation: 'a root that is computed',
    setup: `const context = boot.createApplication({ root: process.env.WHERE });`,
    plugin: {},
    warning: 'could not see the root',
  },
  {
    situation: 'a location that only a run names',
    setup: `const context = boot.createApplication({ properties: { 'beanboot.config.additional-location': 'optional:svc/' } });`,
    plugin: {},
    warning: 'No config file was found at optional:svc/',
  },
  {
    situation: 'a function that is passed as a value',
    setup: `const context = createContext({ sources: [Reflect.apply(boot.configFile, null, ['svc/mail.yaml', { optional: true }])] });`,
    plugin: {},
    warning: 'svc/mail.yaml was not found',
  },
  {
    situation: 'config files, without the plugin',
    setup: `const context = createContext({ sources: [boot.configFiles()] });`,
    plugin: null,
    warning: 'made without the plugin',
  },
  {
    situation: 'an optional file, without the plugin',
    setup: `const context = createContext({ sources: [boot.configFile('svc/mail.yaml', { optional: true })] });`,
    plugin: null,
    warning: 'made without the plugin',
  },
])('a bundle that lacks $situation starts, and warns once', async ({ setup, plugin, warning }) => {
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
  { situation: 'a .env file', files: { '.env': 'A=1' }, options: {}, warning: '.env is never put in a bundle' },
  {
    situation: 'config files beside the entry, outside the root',
    files: { 'src/application.yaml': 'a: 1' },
    options: {},
    warning: 'build with --root src',
  },
  {
    situation: 'all of them, when beanboot is external',
    files: {},
    options: { packages: 'external' },
    warning: 'beanboot is external',
  },
])('the build says that it leaves behind $situation', async ({ files, options, warning }) => {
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
