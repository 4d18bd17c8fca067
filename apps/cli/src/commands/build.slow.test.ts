import { existsSync, readdirSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { codeIn, library } from '@test/bundles';
import { beanboot, folder, node, project, projectWith, REPOSITORY, writeFiles } from '@test/project';
import { httpServer } from '@test/servers';
import { starter } from '@test/starters';

/** Large enough for a single file to be packed. */
const HEAVY = library('heavy', {
  'index.js': `globalThis.isHeavyLoaded = true; exports.text = '${'x'.repeat(120_000)}'; exports.size = exports.text.length; exports.self = function () { return typeof this; };`,
});

const handlersWith = (more = '') => `import { readFileSync } from 'node:fs';
  import { createContext, token } from 'beanboot';
  import { lambdaHandler } from 'beanboot/lambda';
  import { count, countUp } from './counter.js';
  const [Size, context] = [token('size'), createContext({ properties: { 'beanboot.main.lazy-initialization': true } })];
  context.bean(Size).factory(async () => (await import('./size.js')).size());
  export const big = lambdaHandler(context, [Size], (_, size) => ({ size, count }));
  export const small = lambdaHandler(context, [], () => ({
    isHeavyLoaded: !!globalThis.isHeavyLoaded,
    note: readFileSync(new URL('./note.txt', import.meta.url), 'utf8'),
  }));
  export const sloppy = async () => { const { self } = await import('heavy'); return self.call(undefined); };
  export default 'é 😀';
  ${more}`;

const application = (more, files) =>
  project({
    'main.js': handlersWith(more),
    'counter.js': 'export let count = 0; export const countUp = () => count++;',
    'size.js': `import heavy from 'heavy'; import { countUp } from './counter.js'; export const size = () => (countUp(), heavy.size);`,
    'note.txt': 'noted',
    ...HEAVY,
    ...files,
  });

async function built(cwd, ...flags) {
  const outdir = folder();
  const result = await beanboot(['build', 'main.js', '-o', outdir, ...flags], { cwd });
  expect(result.code, result.stderr).toBe(0);
  const file = join(outdir, flags.includes('cjs') ? 'main.cjs' : 'main.mjs');

  /** Calls one export as a function of its own would. */
  async function call(name, nodeFlags = []) {
    const program = `const module = await import(${JSON.stringify(file)}); console.log(JSON.stringify(await module.${name}({}, {})));`;
    // Without a temporary folder, the handler in use can be told only by what the bundle shows.
    const env = { _HANDLER: `main.${name}`, LAMBDA_TASK_ROOT: outdir, TMPDIR: join(outdir, 'absent') };
    const { stdout, stderr } = await node([...nodeFlags, '--input-type=module', '-e', program], { env });
    return { reply: stdout && JSON.parse(stdout), stderr };
  }
  return { outdir, file, call, ...result };
}

const BIG = { reply: { size: 120_000, count: 1 }, stderr: '' };
const SMALL = { reply: { isHeavyLoaded: false, note: 'noted' }, stderr: '' };

test.each([
  { build: 'chunks', flags: [], more: 'await big.ready;' },
  { build: 'one file', flags: ['--no-split'], more: 'await big.ready;' },
  { build: 'CommonJS', flags: ['-f', 'cjs'] },
  { build: 'a code cache', flags: ['--code-cache'], more: 'await big.ready;' },
  { build: 'a code cache in CommonJS', flags: ['--code-cache', '-f', 'cjs'] },
])('with $build, bindings stay live, files are found, and only what is needed loads', async ({ flags, more }) => {
  const { call } = await built(application(more), ...flags);
  expect(await call('big')).toEqual(BIG);
  expect(await call('small')).toEqual(SMALL);
  expect((await call('sloppy')).reply).toBe(flags.includes('cjs') ? 'object' : 'undefined');
});

test('one file is one file, with its libraries as text', async () => {
  const { outdir, file } = await built(application(), '--no-split');
  expect(readdirSync(outdir).sort()).toEqual(['beanboot-files.json', 'main.mjs', 'note.txt']);
  expect(readFileSync(file, 'utf8').includes('new Script(')).toBe(true);
  expect((await import(file)).default).toBe('é 😀');
});

test.each([
  { build: 'one file', flags: ['--no-split'] },
  { build: 'CommonJS', flags: ['-f', 'cjs'] },
  { build: 'a code cache', flags: ['--code-cache'] },
])("with $build, a library finds a package from its caller's file", async ({ flags }) => {
  const more = `import find from 'finder'; export const found = () => find('plug-in');`;
  const cwd = application(more, {
    ...library('finder', {
      'index.js': `module.exports = (name) => {
        Error.prepareStackTrace = (_, frames) => frames;
        return require('module').createRequire(new Error().stack[1].getFileName())(name); };`,
    }),
    ...library('plug-in', { 'index.js': `module.exports = 'plugged in';` }),
  });
  const copying = [...flags, '--copy', 'plug-in'];

  if (flags.includes('--code-cache') && process.version.startsWith('v20.')) {
    const result = await beanboot(['build', 'main.js', ...copying], { cwd });
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('on Node 22 or later') });
  } else {
    const { call } = await built(cwd, ...copying);
    expect(await call('found')).toEqual({ reply: 'plugged in', stderr: '' });
  }
});

test('a top-level await is still refused in CommonJS', async () => {
  const result = await beanboot(['build', 'main.js', '-f', 'cjs'], { cwd: application('await big.ready;') });
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('Top-level await') });
});

describe('a code cache', () => {
  test('is taken by V8 for every script', async () => {
    const { call, outdir } = await built(application(), '--code-cache');
    writeFiles(outdir, {
      'spy.cjs': `const vm = require('vm'); vm.Script = class extends vm.Script {
        constructor(...args) { super(...args); console.error(this.cachedDataRejected); } };`,
    });
    const verdicts = (await call('big', ['--require', join(outdir, 'spy.cjs')])).stderr.trim().split('\n');
    expect(verdicts.length).toBeGreaterThan(3);
    expect(new Set(verdicts)).toEqual(new Set(['false']));
  });

  test('gives way to the ordinary bundle, and says why once', async () => {
    const { call, outdir } = await built(application('await big.ready;'), '--code-cache');
    const refusal = (why) => ({
      ...SMALL,
      stderr: expect.stringMatching(`^beanboot: the code cache was not used, as ${why}.*\n$`),
    });
    expect(await call('small', ['--expose-gc'])).toEqual(refusal("V8's flags differ"));

    writeFiles(outdir, { 'other.cjs': `Object.defineProperty(process, 'arch', { value: 'mips' });` });
    expect(await call('small', ['--require', join(outdir, 'other.cjs')])).toEqual(
      refusal('it is for Node .* and this is .* mips'),
    );
    truncateSync(join(outdir, 'main.code-cache'), 1000);
    expect(await call('small')).toEqual(refusal('its file is missing, or is of another build'));
    rmSync(join(outdir, 'main.code-cache'));
    expect(await call('small')).toEqual(refusal('its file is missing'));
  });

  test('holds for the flags that it was built with', async () => {
    const cwd = application();
    const cli = join(REPOSITORY, 'dist/cli.js');
    await node(['--expose-gc', cli, 'build', 'main.js', '--code-cache'], { cwd });
    expect(await node(['--expose-gc', 'dist/main.mjs'], { cwd })).toMatchObject({ code: 0, stderr: '' });
  });

  test('is made without a call to any service, and without a factory', async () => {
    const heard = vi.fn((_request, _body, response) => response.end());
    const server = await httpServer(heard);
    onTestFinished(server.stop);
    const mark = join(folder(), 'ran');
    const more = `import { writeFileSync } from 'node:fs'; import { execFileSync } from 'node:child_process';
      const other = createContext();
      other.bean().factory(() => writeFileSync(${JSON.stringify(mark)}, ''));
      await other.refresh();
      await fetch('${server.url}').catch(() => {});
      try { execFileSync(process.execPath, ['-e', 'fetch("${server.url}")']); } catch {}`;
    await built(application(more), '--code-cache');
    expect(heard).not.toHaveBeenCalled();
    expect(existsSync(mark)).toBe(false);
  });

  test('is made for a module that cannot load without its variables', async () => {
    const { call, stderr } = await built(
      application('if (!process.env._HANDLER) throw new Error("no handler");'),
      '--code-cache',
    );
    expect(stderr).toMatch(/did not load.*without your variables.*no handler/);
    expect(await call('big')).toEqual(BIG);
  });

  test('leaves with a later build that has none', async () => {
    const cwd = application();
    for (const flags of [['--code-cache'], []]) await beanboot(['build', 'main.js', ...flags], { cwd });
    expect(readdirSync(join(cwd, 'dist')).filter((name) => name.startsWith('main'))).toEqual(['main.mjs']);
  });
});

test('--analyze shows, for each function, the packages that it loads and the bean that brought them', async () => {
  const { stdout } = await built(application(), '--analyze');
  const sectionOf = (name) =>
    stdout.split('\nA start of main.mjs for ').find((it) => new RegExp(`^[\\w, ]*${name}`).test(it));
  expect(sectionOf('big')).toMatch(/By package\n +120\.\d kB {2}heavy\n[^]*brought it\n +120\.\d kB {2}size\n/);
  expect(sectionOf('small')).toContain('beanboot');
  expect(sectionOf('small')).not.toContain('heavy');
});

test('--analyze goes on past a bean that needs the network, and says so', async () => {
  const more = `const other = createContext();
    other.bean().named('database').factory(() => fetch('http://127.0.0.1:4999'));
    await other.refresh();`;
  const { stdout } = await built(application(more), '--analyze');
  expect(stdout).toMatch(/- database failed.*There is no network/);
  expect(stdout).toContain('heavy');
});

test('--analyze takes a log line in a factory for no failure', async () => {
  const main = `import { createApplication } from 'beanboot/boot'; import { Logger } from 'beanboot/starters/logging';
    const context = createApplication();
    context.bean().factory([Logger], (logger) => logger.info('built'));
    await context.refresh();`;
  const { stdout } = await built(projectWith(['pino'], { 'main.js': main }), '--analyze');
  expect(stdout).toContain('pino');
  expect(stdout).not.toContain('failed');
});

describe('an excluded starter', () => {
  const EXCLUDED = 'beanboot.autoconfigure.exclude: [extra]';
  const withStarter = ({ options = '', ...files }) =>
    project(
      {
        'main.js': `import { createApplication } from 'beanboot/boot';
          console.log((await createApplication(${options}).report()).configurations.find(({ name }) => name === 'extra').status);`,
        ...starter('node_modules/extra', 'extra'),
        ...files,
      },
      ['extra'],
    );

  test.each([
    { by: 'the main config file', 'application.yaml': EXCLUDED },
    { by: 'an option', options: `{ exclude: ['extra'] }` },
  ])('leaves no code when it is excluded by $by', async ({ by: _, ...files }) => {
    const { outdir, file } = await built(withStarter(files));
    expect(codeIn(outdir)).not.toContain('extra CODE');
    expect((await node([file])).stdout).toBe('excluded\n');
  });

  test.each([
    { when: 'only a profile excludes it', 'application-prod.yaml': EXCLUDED },
    {
      when: 'a profile brings it back',
      'application.yaml': EXCLUDED,
      'application-dev.yaml': 'beanboot.autoconfigure.exclude: []',
    },
    { when: 'a placeholder names it', 'application.yaml': 'beanboot.autoconfigure.exclude: ${WITHOUT:extra}' },
    { when: 'later options may replace the list', options: `{ exclude: ['extra'], ...globalThis.more }` },
  ])('stays when $when', async ({ when: _, ...files }) => {
    expect(codeIn((await built(withStarter(files))).outdir)).toContain('extra CODE');
  });
});

test('an import of a built-in does not load what its lazy getters stand for', async () => {
  const main = `import crypto, * as all from 'node:crypto'; import { createHash } from 'crypto';
    console.log(createHash === crypto.createHash, all.createHash === createHash, process.moduleLoadList.some((it) => /webcrypto$/.test(it)));`;
  const cwd = project({ 'main.js': main });
  expect((await node(['main.js'], { cwd })).stdout).toBe('true true true\n');
  expect((await node([(await built(cwd)).file])).stdout).toBe('true true false\n');
});

const PATCH = `import path, { basename } from 'node:path';`;

test.each([
  {
    what: 'a patch of a built-in that calls the named import',
    main: `${PATCH} path.basename = (it) => basename(it) + '!'; console.log(path.basename('a/b'));`,
    prints: 'b!',
  },
  {
    what: 'a patch that is synced to named imports',
    main: `${PATCH} import { syncBuiltinESMExports } from 'node:module'; path.basename = () => 'patched'; syncBuiltinESMExports(); console.log(basename('a'));`,
    prints: 'patched',
  },
  {
    what: 'a chunk that exports all of a built-in',
    main: `console.log((await import('./paths.js')).basename('a/b'));`,
    prints: 'b',
  },
  {
    what: 'a module that throws, and is imported twice',
    main: `for (const _ of [1, 2]) await import('./throws.js').catch(() => {}); console.log(globalThis.runs);`,
    prints: '1',
  },
])('$what works as in the source, in chunks and from a cache', async ({ main, prints }) => {
  const cwd = project({
    'main.js': main,
    'paths.js': `export * from 'node:path';`,
    'throws.js': `globalThis.runs = (globalThis.runs ?? 0) + 1; throw new Error(); export {};`,
  });
  const canCache = !main.includes('paths.js');
  const bundles = await Promise.all([[], ...(canCache ? [['--code-cache']] : [])].map((flags) => built(cwd, ...flags)));
  for (const file of ['main.js', ...bundles.map((it) => it.file)])
    expect((await node([file], { cwd })).stdout).toBe(`${prints}\n`);
});
