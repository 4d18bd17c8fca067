import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { beanboot, node, project, writeFiles } from '@test/project';
import { starter } from '@test/starters';

const CONTEXT = `import { lazy, onProfile, prop, properties, token } from 'beanboot';
  import { createApplication, scan } from 'beanboot/boot';
  const Settings = properties('shop', { port: prop.integer().default(80).describe('Where to listen'), apiKey: prop.string(), size: prop.dataSize().optional() });
  export const Store = token<string>('store');
  const boom = (): never => { throw new Error('a factory ran'); };
  export const context = createApplication().import(scan('src/features'));
  context.bean(Store).when(onProfile('!broken')).factory([Settings], boom);
  context.bean().named('<script>').factory([Store], boom);
  context.bean().named('a"b').factory([lazy(Store)], boom);
  context.bean().named('off').when(onProfile('never')).factory([properties('later', { url: prop.url() })], boom);`;

const application = (files) =>
  project(
    {
      'src/context.ts': CONTEXT,
      'src/features/extra.ts': `import { configuration } from 'beanboot'; import { Store } from '../context.js'; export default configuration('extra').onBean(Store).define();`,
      'application.yaml': 'shop:\n  api-key: hunter2\n  prot: 1',
      'node_modules/library/package.json': { dependencies: { indirect: '*' } },
      ...starter('node_modules/indirect', 'indirect'),
      ...files,
    },
    ['library'],
  );

test('explain prints the report, one bean, or JSON, and lists a starter that is off', async () => {
  const cwd = application();
  const [whole, one, json, unknown] = await Promise.all(
    [[], ['store', '-p', 'broken'], ['src/context.ts', '--json'], ['stor']].map((args) =>
      beanboot(['explain', ...args], { cwd }),
    ),
  );
  expect(whole).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/extra: applied[^]*Skipped beans[^]*came through library > indirect/),
  });
  expect(one.stdout).toContain('skipped, because the active profiles (broken) do not match !broken');
  expect(JSON.parse(json.stdout).beans[0]).toMatchObject({ name: 'store', status: 'registered' });
  expect(unknown).toMatchObject({ code: 1, stdout: expect.stringContaining('Did you mean store?') });
});

test('check goes through each profile, and fails on wiring faults and bad settings', async () => {
  const cwd = application();
  const [sound, broken, bad] = await Promise.all(
    [[], ['-p', 'a,b', '-p', 'broken'], ['--set', 'shop.port=x']].map((args) => beanboot(['check', ...args], { cwd })),
  );
  expect(sound).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/is sound: 3 beans[^]*Did you mean shop.port/),
  });
  expect(broken).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(
      /With a,b, the context is sound[^]*With broken, the context has 2 problems[^]*MISSING_BEAN/,
    ),
  });
  expect(bad).toMatchObject({ code: 1, stdout: expect.stringContaining('INVALID_PROPERTY') });
});

test('properties lists each setting, and no secret', async () => {
  const options = { cwd: application(), env: { SHOP_PORT: '81' } };
  const [text, json] = await Promise.all([[], ['--json']].map((args) => beanboot(['properties', ...args], options)));
  expect(text.stdout).toContain(
    'shop.port (integer, default 80)\n    Where to listen\n    SHOP_PORT = 81 (variable SHOP_PORT)',
  );
  expect(JSON.parse(json.stdout).filter(({ required }) => required)).toEqual([
    {
      key: 'shop.api-key',
      type: 'string',
      required: true,
      variable: 'SHOP_API_KEY',
      value: '******',
      origin: 'application.yaml:2',
      active: true,
    },
    { key: 'later.url', type: 'url', required: true, variable: 'LATER_URL', active: false },
  ]);
  expect(text.stdout).not.toContain('hunter2');
});

test('names stay text in all three formats of graph', async () => {
  const cwd = application();
  const [mermaid, dot] = await Promise.all(
    [[], ['-f', 'dot'], ['-o', 'out/graph.html']].map((args) => beanboot(['graph', ...args], { cwd })),
  );
  expect(mermaid.stdout).toMatch(/n1\["#60;script#62;"\]\n {2}n2\["a#34;b"\][^]*n1 --> n0\n {2}n2 -\.-> n0/);
  expect(dot.stdout).toMatch(
    /n1 \[label="<script>"\];\n {2}n2 \[label="a\\"b"\];[^]*n3 \[label="off\\nthe active.*gray/,
  );
  const html = readFileSync(join(cwd, 'out/graph.html'), 'utf8');
  expect(html).toMatch(/<b>&#60;script&#62;<\/b>[^]*<b>a&#34;b<\/b>[^]*class="skipped"/);
  expect(html.match(/<script/g).length).toBe(1);
  expect(/https?:/.test(html)).toBe(false);
});

test('a function that makes a context will do, also in a CommonJS package', async () => {
  const cwd = project({
    'package.json': { dependencies: { beanboot: '*' } },
    'make.ts': `import { Pool } from 'beanboot/starters/postgres';
      import { createApplication } from 'beanboot/boot';
      export class Other {}
      export async function make() { const context = createApplication(); context.bean().factory([Pool], () => 1); return context; }`,
    'node_modules/pg/package.json': {},
  });
  expect(await beanboot(['check', 'make.ts', '-s', 'database.url=x'], { cwd })).toMatchObject({ code: 0, stderr: '' });
});

const HANDLERS = `import { createContext } from 'beanboot';
  import { ColdStart, lambdaHandler, streamingHandler } from 'beanboot/lambda';
  const context = createContext();
  const unused = () => import('./unused.js');
  export const handler = lambdaHandler(context, [ColdStart], async (event: { fail?: string }, cold) => {
    setInterval(() => {}, 1000);
    if (event.fail) throw new RangeError(event.fail, { cause: 'root' });
    return [cold, (await import('./rare.js')).default];
  });
  export const stream = streamingHandler(context, [], (_, out) => void out.end('streamed'));`;
const handlers = () =>
  project({
    'app.ts': HANDLERS,
    'rare.js': 'export default "rare"',
    'unused.js': 'console.log(1)',
    'ok.json': Buffer.from('\uFEFF{}', 'utf16le'),
    'fail.json': { fail: 'boom' },
    'bad.json': '{',
  });

test('invoke runs a handler from source, with replies on stdout and times on stderr', async () => {
  const cwd = handlers();
  const [calls, stream] = await Promise.all([
    beanboot(['invoke', 'app.ts', 'ok.json', 'fail.json', 'ok.json'], { cwd }),
    beanboot(['invoke', 'app.ts#stream', '-'], { cwd, input: '{}' }),
  ]);
  expect(calls.stdout.replace(/\s/g, '')).toBe(
    '[true,"rare"]{"errorType":"RangeError","errorMessage":"boom"}[false,"rare"]',
  );
  expect(calls).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^init: .* ms\nok.json: .* ms \(cold\)\nfail.json: .* \(warm\)/),
  });
  expect(JSON.parse(stream.stdout).body).toBe('streamed');
});

test('build writes the chunks that can load, replaces its old ones, and leaves other files alone', async () => {
  const cwd = handlers();
  writeFiles(cwd, { 'dist/chunks/old-AAAAAAAA.mjs': '', 'dist/chunks/mine.mjs': '' });
  expect(await beanboot(['build', 'app.ts'], { cwd })).toMatchObject({ code: 0, stderr: '' });
  expect(readdirSync(join(cwd, 'dist/chunks')).map((name) => name.split(/[-.]/)[0])).toEqual([
    'diagnostics',
    // What lazy initialization would load.
    'idle',
    'mine',
    'rare',
    // What a handler with a schema would load.
    'read',
  ]);
  await beanboot(['build', 'app.ts', '-f', 'cjs', '-o', 'cjs'], { cwd });
  for (const target of ['dist/app.handler', 'cjs/app.handler']) {
    expect(JSON.parse((await beanboot(['invoke', target, 'ok.json'], { cwd })).stdout)).toEqual([true, 'rare']);
  }
  writeFiles(cwd, { 'app.ts': 'import "absent";' });
  expect((await beanboot(['build', 'app.ts'], { cwd })).code).toBe(1);
  expect((await node(['--check', 'dist/app.mjs'], { cwd })).code).toBe(0);
  expect(existsSync(join(cwd, 'dist/chunks/mine.mjs'))).toBe(true);
});

test.each([
  { args: [], text: 'Usage:' },
  { args: ['chekc'], text: 'Did you mean check?' },
  { args: ['check'], text: 'no src/context.ts' },
  { args: ['check', 'gone.ts'], text: 'gone.ts does not exist' },
  { args: ['check', 'rare.js'], text: 'exactly one context' },
  { args: ['check', 'app.ts#handlr'], text: 'Did you mean handler?' },
  { args: ['check', '--set', 'novalue'], text: 'key=value' },
  { args: ['graph', '-f', 'png'], text: 'Allowed choices' },
  { args: ['invoke', 'app.handlr', 'ok.json'], text: 'Did you mean handler?' },
  { args: ['invoke', 'app.handler', 'bad.json'], text: 'bad.json is not JSON' },
  { args: ['invoke', 'app.handler', '.'], text: 'is no file' },
])('beanboot $args is wrong usage', async ({ args, text }) => {
  expect(await beanboot(args, { cwd: handlers() })).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(text),
  });
});

test('help succeeds, and NO_COLOR beats FORCE_COLOR', async () => {
  expect(await beanboot(['--help'])).toMatchObject({ code: 0, stdout: expect.stringContaining('Exit codes') });
  const coloured = async (env) => (await beanboot(['check', 'gone.ts'], { env })).stderr.includes('\x1b[');
  expect(await coloured({ FORCE_COLOR: '1', NO_COLOR: '' })).toBe(true);
  expect(await coloured({ FORCE_COLOR: '1', NO_COLOR: '1' })).toBe(false);
});

test('check prints a note about settings, and fails on it only with --strict', async () => {
  const withSlip = application();
  const without = application({ 'application.yaml': 'shop.api-key: a' });
  const [plain, strict, clean] = await Promise.all([
    beanboot(['check'], { cwd: withSlip }),
    beanboot(['check', '--strict'], { cwd: withSlip }),
    beanboot(['check', '--strict'], { cwd: without }),
  ]);
  expect(plain).toMatchObject({ code: 0, stdout: expect.stringContaining('Did you mean shop.port?') });
  expect(strict.code).toBe(1);
  expect(clean.code).toBe(0);
});

test('no command prints a secret that a default holds, or that a module throws', async () => {
  const source = (last) => `import { createContext, prop, properties } from 'beanboot';
    export const context = createContext({ env: { DB_PASSWORD: 'S3CR-ET' } });
    const users = prop.list({ name: prop.string(), pin: prop.string().secret() }).default([{ name: 'a', pin: 'S3CR-PIN' }]);
    context.bean().factory([properties('db', { users, password: prop.string() })], () => 1);
    await context.refresh();
    ${last}`;
  const cwd = project({
    'sound.js': source(''),
    'broken.js': source(`throw new Error('refused', { cause: new Error(context.environment.get('db.password')) });`),
    'event.json': '{}',
  });
  const results = await Promise.all(
    [
      ['properties', 'sound.js'],
      ['check', 'broken.js'],
      ['invoke', 'broken.js#handler', 'event.json'],
    ].map((args) => beanboot(args, { cwd })),
  );
  for (const { stdout, stderr } of results) {
    expect(stdout + stderr).toContain('******');
    expect(stdout + stderr).not.toContain('S3CR');
  }
});
