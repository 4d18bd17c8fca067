import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startDev } from '@test/dev-server';
import { folder, project } from '@test/project';

const HANDLERS = `import { prop, properties } from 'beanboot';
  import { createApplication } from 'beanboot/boot';
  import { lambdaHandler } from 'beanboot/lambda';
  import { word } from './word.js';
  const context = createApplication();
  context.bean().value({}).dispose(() => console.log('closed ' + word));
  const Settings = properties('app', { name: prop.string() });
  export const handler = lambdaHandler(context, [Settings], async (event, { name }) => {
    if (event.rawPath === '/exit') process.exit(3);
    if (event.rawPath === '/spin') for (;;);
    if (event.rawPath === '/stray') await new Promise(() => void Promise.reject(new Error('lost')));
    if (event.rawPath === '/slow') await new Promise((done) => (console.log('begun'), setTimeout(done, 1500)));
    return word + ' ' + name;
  });
  await handler.ready;`;
const word = (text) => `export const word = '${text}';`;
const SOUND = { 'src/handlers.ts': HANDLERS, 'src/word.ts': word('hello'), 'application.yaml': 'app.name: Ada' };
const service = (files = {}) => project({ ...SOUND, ...files });

test('a change to code is served, and the old context is closed', async () => {
  const dev = await startDev(service());
  expect(await dev.text()).toBe('hello Ada');
  await dev.save({ 'src/word.ts': word('hi') });
  expect(await dev.text()).toBe('hi Ada');
  await dev.printed('closed hello');
});

test('a changed file of settings counts, and so does a new one', async () => {
  const dev = await startDev(service(), { args: ['--profile', 'dev'] });
  await dev.save({ 'application.yaml': 'app.name: Bo' });
  expect(await dev.text()).toBe('hello Bo');
  await dev.save({ 'config/application-dev.properties': 'app.name=Cy' });
  expect(await dev.text()).toBe('hello Cy');
  await dev.save({ '.env': 'APP_NAME=Di' });
  expect(await dev.text()).toBe('hello Di');
});

test('a module outside the root is watched, also when it is saved by renaming', async () => {
  const outside = folder({ 'word.mjs': word('far') });
  const dev = await startDev(service({ 'src/word.ts': `export * from ${JSON.stringify(join(outside, 'word.mjs'))};` }));
  for (const text of ['further', 'furthest']) {
    writeFileSync(join(outside, 'draft'), word(text));
    renameSync(join(outside, 'draft'), join(outside, 'word.mjs'));
    await expect.poll(dev.text, { timeout: 20_000 }).toBe(`${text} Ada`);
  }
});

test('tests, builds and logs cause no reload', async () => {
  const dev = await startDev(service());
  await dev.save({ 'src/a.test.ts': '', 'dist/a.js': '', 'out.log': '', 'src/word.ts': word('hi') });
  expect(dev.output()).toContain('after a change to src/word.ts');
});

test('a service that writes a source as it starts is served, or told so if the text always differs', async () => {
  const writing = (text) => `import { writeFileSync } from 'node:fs'; export const word = 'hi';
    writeFileSync('src/made.ts', ${text}); await new Promise((done) => setTimeout(done, 700));`;
  const cwd = service({ 'src/word.ts': writing(`''`) });
  const dev = await startDev(cwd);
  expect(await dev.text()).toBe('hi Ada');

  writeFileSync(join(cwd, 'src/word.ts'), writing('`// ${Date.now()}`'));
  await dev.printed('src/made.ts keeps changing');
});

test('a request that is under way at a change gets its reply', async () => {
  const dev = await startDev(service());
  const slow = dev.text('/slow');
  await dev.printed('begun');
  await dev.save({ 'src/word.ts': word('hi') });
  expect(await slow).toBe('hello Ada');
});

test.each([
  { what: 'bad syntax', files: { 'src/word.ts': 'export const (' }, says: /word\.ts:1:13[^]*Mend the syntax/ },
  { what: 'a missing package', files: { 'src/word.ts': `export * from 'absent/x';` }, says: /npm install absent$/m },
  {
    what: 'a misspelt key',
    files: { 'application.yaml': 'app.nme: Ada' },
    says: /Set APP_NAME[^]*Did you mean app\.name/,
  },
  {
    what: 'a throw as it loads',
    files: { 'src/word.ts': `${word('')} throw new Error('no');` },
    says: /Error: no\n.*word\.ts:1/,
  },
])('$what is shown with its fix in the reply and the terminal, until it is mended', async ({ files, says }) => {
  const dev = await startDev(service(files));
  const response = await fetch(dev.url);
  expect(response.status).toBe(503);
  expect(await response.text()).toMatch(says);
  await dev.printed(says);
  await dev.save(SOUND);
  expect(await dev.text()).toBe('hello Ada');
});

test('the module itself may go and come back', async () => {
  const cwd = service();
  const dev = await startDev(cwd);
  rmSync(join(cwd, 'src'), { recursive: true });
  await dev.printed('src/handlers.ts does not exist');
  await dev.save(SOUND);
  expect(await dev.text()).toBe('hello Ada');
});

test.each([
  { what: 'ends its process', path: '/exit', status: 502, says: 'ended with code 3' },
  { what: 'never yields', path: '/spin', status: 504, says: 'took more than 4 s' },
  { what: 'leaves a rejection unhandled', path: '/stray', status: 502, says: 'Nothing awaited this promise' },
])('a handler that $what fails, and the next call is served', async ({ path, status, says }) => {
  const dev = await startDev(service(), { args: ['--timeout', '4'] });
  const response = await fetch(dev.url + path);
  expect(response.status).toBe(status);
  expect(await response.text()).toContain(says);
  expect(await dev.text()).toBe('hello Ada');
});

test('Ctrl-C closes the context and leaves no process', async () => {
  const dev = await startDev(service());
  expect(await dev.stop()).toBe(0);
  expect(dev.output()).toContain('closed hello');
});

test('the service closes and ends even if the server is killed', async () => {
  const dev = await startDev(service());
  dev.child.kill('SIGKILL');
  await dev.closed;
  expect(dev.output()).toContain('closed hello');
});
