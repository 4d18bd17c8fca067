import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { advice, createContext, prop, properties, token } from 'beanboot';
import { expect, test } from 'vitest';
import { library } from '@test/bundles';
import { failureOf } from '@test/failure';
import { node, project, REPOSITORY } from '@test/project';

const require = createRequire(import.meta.url);
const { exports } = JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8'));
const entries = Object.keys(exports).flatMap((name) => (name.endsWith('.json') ? [] : `beanboot${name.slice(1)}`));

/** As on Lambda. */
const withoutRequireOfEsm = (file, cwd) => node(['--no-experimental-require-module', file], { cwd });

test.each(entries)('%s has the same exports in both formats, and one object for each type', async (entry) => {
  const required = require(entry);
  const imported = await import(entry);
  const isType = (name) => /^[A-Z]/.test(name) && !['BeanbootFunction', 'BeanbootService', 'ORDER'].includes(name);
  expect(Object.keys(required).sort()).toEqual(Object.keys(imported).sort());
  expect(Object.keys(imported).filter((name) => isType(name) && required[name] !== imported[name])).toEqual([]);
});

test('a CommonJS program runs where Node cannot require an ES module', async () => {
  const main = `${entries.flatMap((entry) => (entry.endsWith('cdk') ? [] : `require('${entry}');`)).join('')}
    const { createApplication, scan } = require('beanboot/boot');
    const { Logger } = require('beanboot/starters/logging');
    const { Word } = require('dual');
    const context = createApplication().import(scan('features'));
    Promise.all([context.resolve(Logger), context.resolve(Word), context.report()]).then(([logger, word, { configurations }]) =>
      console.log(logger.level, word, configurations[0].name));`;
  const auto = (how) =>
    `${how}; const Word = token('word'); const auto = autoConfiguration('word').define((c) => c.bean(Word).value('found'));`;
  const cwd = project(
    {
      'main.cjs': main,
      'application.yaml': 'logging.level: warn',
      'features/a.cjs': `module.exports = Object.fromEntries([['a', require('beanboot').configuration('scanned').define()]]);`,
      'node_modules/pino': { link: join(REPOSITORY, 'node_modules/pino') },
      ...library(
        'dual',
        {
          'auto.js': `${auto(`import { autoConfiguration, token } from 'beanboot'`)} export { Word, auto as default };`,
          'auto.cjs': `${auto(`const { autoConfiguration, token } = require('beanboot')`)} module.exports = { Word, default: auto };`,
        },
        {
          type: 'module',
          exports: { import: './auto.js', require: './auto.cjs' },
          beanboot: { autoConfigurations: ['./auto.js'] },
        },
      ),
    },
    ['dual'],
  );
  expect(await withoutRequireOfEsm('main.cjs', cwd)).toEqual({ code: 0, stdout: 'warn found scanned\n', stderr: '' });
});

test("one format's context takes the other's settings, starters, lazy dependencies and handlers", async () => {
  const other = require('beanboot');
  const { lambdaHandler, LambdaEvent } = require('beanboot/lambda');
  const { loggingAutoConfiguration, Logger } = await import('beanboot/starters/logging');
  const Settings = properties('shop', { port: other.prop.integer().default(1) });
  const Reader = token('reader');

  await using context = createContext({ env: {} });
  context.import(loggingAutoConfiguration, require('beanboot/starters/logging').loggingAutoConfiguration);
  context
    .bean(Reader)
    .scope('request')
    .factory([other.lazy(LambdaEvent)], (event) => event.get());
  const handler = lambdaHandler(context, [Settings, Reader, Logger], (_, { port }, event, logger) => ({
    port,
    event,
    level: logger.level,
  }));

  expect(await handler('event', {})).toEqual({ port: 1, event: 'event', level: 'info' });
  expect(await other.bind(Settings, context.environment)).toEqual({ port: 1 });
});

const ForeignPromise = runInNewContext('Promise');

test("another realm's promise is awaited, from a factory, an init and a schema", async () => {
  const later = (value) => new ForeignPromise((resolve) => setTimeout(resolve, 5, value));
  const schema = { '~standard': { vendor: 'test', validate: () => later({ value: 'validated' }) } };
  const Made = token('made');
  const User = token('user');

  const context = createContext({ env: {} });
  context
    .bean(Made)
    .factory(() => later({}))
    .init((made) => later().then(() => (made.isReady = true)));
  context.bean(User).factory([Made, properties('a', { b: prop.schema(schema) })], (made, { b }) => ({ ...made, b }));
  expect(await context.resolve(User)).toEqual({ isReady: true, b: 'validated' });
});

test("another realm's error gets advice", async () => {
  const context = createContext({ env: {} }).import(
    advice(({ message }) => (message === 'far' ? 'Look there.' : undefined)),
  );
  context.bean().factory(() => ForeignPromise.reject(runInNewContext('new Error("far")')));
  expect((await failureOf(context.refresh())).message).toContain('Look there.');
});
