import { expect, test } from 'vitest';
import { bundled, library, printedBy } from '@test/bundles';
import { project } from '@test/project';

const MAIN = `import { run, Runner } from 'beanboot';
  import { createApplication } from 'beanboot/boot';
  globalThis.heard = [];
  const quiet = { info() {}, error() {} };
  run(createApplication(), { log: quiet, initializers: [() => heard.push('[own]')] })
    .catch((error) => heard.push(error.message))
    .then(() => { process.exitCode = 0; console.log(JSON.stringify(heard)); });`;

function application({ initializer, ...files } = {}) {
  const beanboot = { listeners: ['./listener.js'], initializers: ['./initializer.js'] };
  const modules = {
    'listener.js': 'export default [({ type }) => heard.push(type)];',
    'initializer.js':
      initializer ??
      `import { Runner } from 'beanboot';
       export default (context) => { heard.push('[starter]'); context.bean(Runner).value(() => heard.push('[ran]')); };`,
  };
  return project({ 'main.js': MAIN, ...library('audit', modules, { type: 'module', beanboot }), ...files }, ['audit']);
}

const WHOLE_RUN =
  'starting environment-prepared [starter] [own] initialized prepared refreshed started live [ran] ready accepting-traffic';

test("a starter's listener hears a run from its first event, and its initializer comes before the program's", async () => {
  expect((await printedBy('main.js', application())).join(' ')).toBe(WHOLE_RUN);
});

test.each(['esm', 'cjs'])('they do so in an %s bundle too', async (format) => {
  const { runAlone } = await bundled(application(), { format });
  expect((await runAlone()).join(' ')).toBe(WHOLE_RUN);
});

test.each([
  { what: 'a broken config file', files: { 'application.yaml': 'a: [' }, says: 'application.yaml' },
  {
    what: 'an initializer that is no function',
    files: { initializer: 'export default 1' },
    says: 'Package audit lists a module under initializers',
  },
  {
    what: 'an initializer that fails to load',
    files: { initializer: 'throw new Error("oops")' },
    says: 'failed to load: oops',
  },
])('the listener hears of $what', async ({ files, says }) => {
  expect(await printedBy('main.js', application(files))).toEqual(['starting', 'failed', expect.stringContaining(says)]);
});
