import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createContext, LifecycleListener, run, Runner, token } from 'beanboot';
import { afterEach, expect, test } from 'vitest';
import { node, project } from '@test/project';

afterEach(() => (process.exitCode = undefined));

/** Runs a program, and gives what its listeners heard. The given listener throws on the events in `failOn`. */
async function story(declare, { failOn = [], ...options } = {}) {
  const heard = [];
  const beanHeard = [];
  const logged = [];
  const context = createContext({ env: {} });
  context.bean(LifecycleListener).value(({ type }) => beanHeard.push(type));
  declare(context, heard);
  const listener = ({ type }) => {
    heard.push(type);
    if (failOn.includes(type)) throw new Error(`on ${type}`);
  };
  const log = { info: (line) => logged.push(line), error: (line) => logged.push(line) };
  const error = await run(context, { args: [], listeners: [listener], log, ...options }).then(
    () => context.close(),
    (thrown) => thrown,
  );
  return { heard: heard.join(' '), beanHeard: beanHeard.join(' '), logged, error };
}

const PREPARED = 'starting environment-prepared initialized prepared';

test('events come in order, with initializers and ordered runners in their places', async () => {
  const signals = process.listenerCount('SIGTERM');
  let profile;
  const { heard, beanHeard, logged } = await story(
    (c, steps) => {
      c.bean(Runner).value((args) => void steps.push(`[second ${args.length}]`));
      c.bean(Runner)
        .order(-1)
        .value(async () => void steps.push('[first]'));
    },
    {
      args: ['--beanboot.profiles.active=batch'],
      initializers: [(c) => c.bean(token('x')).value((profile = c.environment.get('beanboot.profiles.active')))],
    },
  );
  expect(heard).toBe(`${PREPARED} refreshed started live [first] [second 1] ready accepting-traffic closed`);
  expect(beanHeard).toBe('refreshed started live ready accepting-traffic closed');
  expect(profile).toBe('batch');
  expect(logged).toEqual([expect.stringMatching(/^Started in \d+ ms \(profiles: batch\)$/)]);
  expect(process.listenerCount('SIGTERM')).toBe(signals);
});

test('a failing runner gives its exit code, failed and closed', async () => {
  const thrown = new Error('outer', { cause: Object.assign(new Error('inner'), { exitCode: 3 }) });
  const { heard, error, logged } = await story((c) => c.bean(Runner).value(() => Promise.reject(thrown)));
  expect(heard).toEqual(`${PREPARED} refreshed started live exit-code failed closed`);
  expect(error).toEqual(thrown);
  expect(process.exitCode).toBe(3);
  expect(logged[1]).toBe('outer, caused by: inner');
});

test('a failure while building gives failed alone, which a throwing listener cannot hide', async () => {
  const { heard, error } = await story((c) => c.bean().factory(() => Promise.reject(new Error('boom'))), {
    failOn: ['failed'],
  });
  expect(heard).toEqual(`${PREPARED} failed`);
  expect(error.code).toBe('BEAN_FAILED');
  expect(process.exitCode).toBe(1);
});

test('a throwing ready listener closes without failed, and a throwing starting listener does neither', async () => {
  expect((await story(() => {}, { failOn: ['ready'] })).heard).toBe(`${PREPARED} refreshed started live ready closed`);
  expect(await story(() => {}, { failOn: ['starting'] })).toMatchObject({
    heard: 'starting',
    error: { message: 'on starting' },
  });
});

const program = (runner, options = '{}') =>
  project({
    'main.js': `import { createContext, run, Runner } from 'beanboot';
      const context = createContext();
      context.bean(Runner).value(${runner}).dispose(async () => console.log('disposed'));
      await run(context, ${options});`,
  });

test.each([
  { situation: 'returns', runner: '() => 4', options: undefined, code: 4 },
  {
    situation: 'throws with',
    runner: '() => { throw Object.assign(new Error("boom"), { exitCode: 5 }); }',
    options: undefined,
    code: 5,
  },
  {
    situation: 'has mapped to',
    runner: '() => { throw new Error("boom"); }',
    options: '{ exitCode: () => 6 }',
    code: 6,
  },
  { situation: 'leaves as', runner: '() => {}', options: undefined, code: 0 },
])(
  'a program closes its context and ends with the code that a runner $situation',
  async ({ runner, options, code }) => {
    expect(await node(['main.js'], { cwd: program(runner, options) })).toMatchObject({
      code,
      stdout: expect.stringContaining('disposed'),
    });
  },
);

test.each([
  { signal: 'SIGINT', code: 130 },
  { signal: 'SIGTERM', code: 143 },
])('$signal closes the context and ends the process', async ({ signal, code }) => {
  const child = spawn(process.execPath, ['main.js'], { cwd: program('() => void setTimeout(() => {}, 30000)') });
  let output = '';
  child.stdout.on('data', (chunk) => (output += chunk)).once('data', () => child.kill(signal));
  expect((await once(child, 'close'))[0]).toEqual(code);
  expect(output).toEqual(expect.stringContaining('disposed'));
});
