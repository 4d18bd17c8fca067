import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { beanboot, project } from '@test/project';

const HANDLERS = `import { onPlatform, onProperty, token } from 'beanboot';
  import { createApplication } from 'beanboot/boot';
  import { lambdaHandler, sqsHandler } from 'beanboot/lambda';
  class Mailer { constructor() { process.exit(7); } }
  const Tracer = token<{ wrap(it: unknown): unknown }>('tracer');
  const context = createApplication();
  context.bean().when(onProperty('mail.on')).class(Mailer);
  context.bean(Tracer).when(onPlatform('lambda')).factory(() => process.exit(7));
  export const http = lambdaHandler(context, [], () => 1);
  export const queue = sqsHandler(context, [Mailer], () => {});
  await http.ready;
  export const wrapped = context.get(Tracer).wrap(http);`;

test('check sees what each handler needs, as on Lambda, in source and built, and runs no factory', async () => {
  const cwd = project({ 'app.ts': HANDLERS });
  await beanboot(['build', 'app.ts'], { cwd });
  for (const module of ['app.ts', 'dist/app.mjs']) {
    const [broken, sound] = await Promise.all(
      [[], ['-s', 'mail.on=true']].map((flags) => beanboot(['check', module, ...flags], { cwd })),
    );
    expect(broken).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/has 1 problem[^]*The handler queue needs Mailer/),
    });
    expect(sound).toMatchObject({ code: 0, stdout: expect.stringContaining('is sound: 2 beans, for http, queue') });
  }
});

test('without a module, check takes the handlers, or says that it has taken a context in their place', async () => {
  const handlers = { 'src/handlers.ts': HANDLERS };
  expect((await beanboot(['check'], { cwd: project(handlers) })).stdout).toContain('The handler queue needs Mailer');

  const context = `import { createContext } from 'beanboot'; export default createContext();`;
  const { stdout } = await beanboot(['check'], { cwd: project({ ...handlers, 'src/context.ts': context }) });
  expect(stdout).toMatch(/is sound[^]*This was src.context.ts alone.*name src.handlers.ts/);
});

test('the warning of a .env file shows no code of beanboot', async () => {
  const { stderr } = await beanboot(['build', 'app.ts'], { cwd: project({ 'app.ts': HANDLERS, '.env': 'A=1' }) });
  expect(stderr).toContain('.env is never put in a bundle');
  expect(stderr).not.toContain('#disk');
});

test('build --check writes only a bundle whose wiring is sound', async () => {
  const cwd = project({ 'app.ts': HANDLERS });
  expect(await beanboot(['build', 'app.ts', '--check'], { cwd })).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('needs Mailer'),
  });
  expect(existsSync(join(cwd, 'dist'))).toBe(false);
  expect((await beanboot(['build', 'app.ts', '--check'], { cwd, env: { MAIL_ON: 'true' } })).code).toBe(0);
  expect(existsSync(join(cwd, 'dist/app.mjs'))).toBe(true);
});

test('build --check loads the bundle away from its project', async () => {
  const cwd = project({ 'app.js': `import { readFileSync } from 'fs'; readFileSync(process.env.FILE);`, 'a.txt': '' });
  expect(await beanboot(['build', 'app.js', '--check'], { cwd, env: { FILE: 'a.txt' } })).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/app.mjs fails as it loads: ENOENT/),
  });
});

test('a module that cannot load without a real bean is not called sound', async () => {
  const cwd = project({
    'app.js': `import { createContext, token } from 'beanboot';
      const [context, Address] = [createContext(), token('address')];
      context.bean(Address).value('http://example.com');
      new URL(await context.resolve(Address));`,
  });
  expect(await beanboot(['check', 'app.js'], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('uses a bean as it loads'),
  });
});

test('in a workspace, --root, tsconfig paths and a TypeScript starter work from source and built', async () => {
  const cwd = project(
    {
      'tsconfig.base.json': { compilerOptions: { paths: { '@acme/word': ['./libs/word/index.ts'] } } },
      'libs/word/package.json': { name: '@acme/word', beanboot: { autoConfigurations: ['./auto.ts'] } },
      'libs/word/index.ts': `import { token } from 'beanboot'; export const Word = token<string>('word');`,
      'libs/word/auto.ts': `import { autoConfiguration } from 'beanboot'; import { Word } from './index';
        export default autoConfiguration('word').define((c) => c.bean(Word).value(c.environment.get('word')!));`,
      'apps/x/application.yaml': 'word: found',
      'apps/x/main.ts': `import { createApplication } from 'beanboot/boot'; import { lambdaHandler } from 'beanboot/lambda'; import { Word } from '@acme/word';
        export const handler = lambdaHandler(createApplication(), [Word], (_, word) => word + ' ' + typeof __dirname);`,
    },
    ['@acme/word'],
  );
  const [fromSource, build] = await Promise.all([
    beanboot(['invoke', 'apps/x/main.ts', '-', '--root', 'apps/x'], { cwd, input: '{}' }),
    beanboot(['build', 'apps/x/main.ts', '--root', 'apps/x', '--check'], { cwd }),
  ]);
  expect(fromSource.stdout).toBe('"found string"\n');
  expect(build).toMatchObject({ code: 0, stderr: '' });
  expect((await beanboot(['invoke', 'dist/main.handler', '-'], { cwd, input: '{}' })).stdout).toBe(fromSource.stdout);
});

const offline = (source, declarations) => `import * as bb from 'beanboot';
  import { secretsManager } from 'beanboot/starters/aws';
  const remote = { name: 'remote', load: () => process.exit(7) };
  const [A, B] = [bb.token('a'), bb.token('b')];
  export const context = bb.createContext({ sources: [${source}] });
  ${declarations}`;
const NEEDS_PORT = `context.bean().factory([bb.properties('shop', { port: bb.prop.integer(), hosts: bb.prop.list(bb.prop.url()) })], () => {});`;

test.each([
  { situation: 'a setting that the source may have', source: 'remote', declarations: NEEDS_PORT, code: 0 },
  {
    situation: 'a setting outside the prefix of the source',
    source: `secretsManager('id', { prefix: 'db' })`,
    declarations: NEEDS_PORT,
    code: 1,
  },
  {
    situation: 'a bean that needs two settings to be just so',
    source: 'remote',
    declarations: `context.bean(A).when(bb.onProperty('x', { havingValue: 'y' }), bb.noneOf(bb.onProperty('z'))).value(1); context.bean().factory([A], () => {});`,
    code: 0,
  },
  {
    situation: 'unnamed conditions, of which two have to hold and two not',
    source: 'remote',
    declarations: `const is = (key) => ({ environment }) => environment.get(key) === 'y';
      context.import(bb.configuration('c').define((c) => c.bean(A).when(is('a'), bb.noneOf(is('b')), is('c'), bb.noneOf(is('d'))).value(1)));
      context.bean().factory([A], () => {});`,
    code: 0,
  },
  {
    situation: "a condition of your own that is labelled as one of beanboot's",
    source: 'remote',
    declarations: `const own = (key) => bb.condition('onProperty(x)', ({ environment }) => environment.get(key) === 'y');
      context.bean(A).when(own('a'), bb.noneOf(own('b'))).value(1); context.bean().factory([A], () => {});`,
    code: 0,
  },
  {
    situation: 'a bean that nothing provides, whatever the source says',
    source: 'remote',
    declarations: `context.bean(A).when(bb.onProperty('x')).value(1); context.bean().factory([B], () => {});`,
    code: 1,
  },
  {
    situation: 'a bean that a selector may bring',
    source: 'remote',
    declarations: `context.import(bb.select(({ environment }) => (environment.get('x') === 'y' ? bb.configuration('c').define((c) => c.bean(A).value(1)) : []))); context.bean().factory([A], () => {});`,
    code: 0,
  },
])(
  'check --offline calls no source, and given $situation exits with the right code',
  async ({ source, declarations, code }) => {
    const cwd = project({ 'context.js': offline(source, declarations) });
    expect(await beanboot(['check', '--offline'], { cwd })).toMatchObject({ code, stderr: '' });
  },
);

test.each([
  {
    situation: 'takes a bean as it loads',
    rest: `context.bean(Url).value(''); await context.resolve(Url);`,
    note: 'was given a dummy',
  },
  {
    situation: 'makes its handler at the first call',
    rest: `export const handler = () => lambdaHandler(context, [Url], () => 1)();`,
    note: 'what handler needs is not checked',
  },
])('check says what it cannot see of a module that $situation', async ({ rest, note }) => {
  const cwd = project({
    'app.js': `import { createContext, token } from 'beanboot'; import { lambdaHandler } from 'beanboot/lambda';
      const [context, Url] = [createContext(), token('url')]; ${rest}`,
  });
  expect((await beanboot(['check', 'app.js'], { cwd })).stdout).toContain(note);
});

test('a tsconfig that extends a file which is not there is left out, with a warning', async () => {
  const cwd = project({
    'tsconfig.json': { extends: '../tsconfig.base.json' },
    'src/context.ts': `import { createContext } from 'beanboot'; export const context: unknown = createContext();`,
  });
  expect(await beanboot(['check'], { cwd })).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('tsconfig.json is not used'),
  });
});
