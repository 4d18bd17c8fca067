import { Logger } from '@aws-lambda-powertools/logger';
import { createContext, lazy, token } from 'beanboot';
import { lambdaHandler, sqsHandler } from 'beanboot/lambda';
import { Pipeline } from 'beanboot/starter-kit';
import { PowertoolsLogger, powertoolsLoggerAutoConfiguration } from 'beanboot/starters/powertools';
import { invoke } from 'beanboot/testing';
import { expect, test } from 'vitest';
import { gate } from '@test/failure';
import { jsonOutput } from '@test/output';

const contextWith = (env = {}) => createContext({ env }).import(powertoolsLoggerAutoConfiguration);
const call = (handler, id) => invoke(handler, id, { context: { awsRequestId: id } });

test("each line has its own invocation's context and keys, also from a singleton's child logger", async () => {
  const lines = jsonOutput();
  const context = contextWith({ POWERTOOLS_SERVICE_NAME: 'shop' });
  const Service = token('service');
  const both = gate();
  context
    .bean(Service)
    .factory([PowertoolsLogger], (logger) => logger.createChild({ persistentKeys: { part: 'till' } }));
  const handler = lambdaHandler(context, [Service], async (id, logger) => {
    if (id !== 'c') logger.appendKeys({ user: id });
    if (id === 'b') both.open();
    await both.promise;
    logger.info(id);
  });
  await Promise.all([call(handler, 'a'), call(handler, 'b')]);
  await call(handler, 'c');

  const [a, b, c] = lines().sort((x, y) => x.message.localeCompare(y.message));
  expect(a).toMatchObject({ function_request_id: 'a', user: 'a', cold_start: true, service: 'shop', part: 'till' });
  expect(b).toMatchObject({ function_request_id: 'b', user: 'b', cold_start: false });
  expect(c).not.toHaveProperty('user');
});

test('the level and the logging of events are settings, and a known secret is masked', async () => {
  const lines = jsonOutput();
  const context = contextWith({
    POWERTOOLS_LOG_LEVEL: 'debug',
    POWERTOOLS_LOGGER_LOG_EVENT: 'true',
    DB_PASSWORD: 'S3CR-ET',
  });
  const handler = lambdaHandler(context, [PowertoolsLogger], (_, logger) =>
    logger.debug('failed', new Error(`bad ${context.environment.get('db.password')}`)),
  );
  await call(handler, 'a');
  expect(lines()).toMatchObject([{ event: 'a' }, { level: 'DEBUG', error: { message: 'bad ******' } }]);
});

test('a sample rate picks some invocations, and not all', async () => {
  const lines = jsonOutput();
  const handler = lambdaHandler(
    contextWith({ POWERTOOLS_LOGGER_SAMPLE_RATE: '0.5' }),
    [PowertoolsLogger],
    (_, logger) => logger.debug('seen'),
  );
  for (let at = 0; at < 60; at++) await call(handler, String(at));
  const seen = lines().filter(({ message }) => message === 'seen').length;
  expect(seen).toBeGreaterThan(0);
  expect(seen).toBeLessThan(60);
});

test('a child that is made in a warm invocation knows that it is warm', async () => {
  const lines = jsonOutput();
  const handler = lambdaHandler(contextWith(), [PowertoolsLogger], (id, logger) => logger.createChild().info(id));
  for (const id of ['a', 'b']) await call(handler, id);
  expect(lines()).toMatchObject([{ cold_start: true }, { cold_start: false }]);
});

test('the keys and the child of a singleton that an invocation builds serve later ones', async () => {
  const lines = jsonOutput();
  const context = contextWith();
  const Service = token('service');
  context
    .bean(Service)
    .lazy()
    .factory([PowertoolsLogger], (logger) => {
      logger.appendPersistentKeys({ version: 2 });
      return logger.createChild({ persistentKeys: { part: 'till' } });
    });
  const handler = lambdaHandler(context, [lazy(Service)], (id, service) => service.get().info(id));
  await call(handler, 'a');
  await call(handler, 'b');
  expect(lines()).toMatchObject(['a', 'b'].map((id) => ({ function_request_id: id, version: 2, part: 'till' })));
});

test('the keys and the level that late work sets stay with its own invocation', async () => {
  const lines = jsonOutput();
  const [goOn, done] = [gate(), gate()];
  const handler = lambdaHandler(contextWith(), [PowertoolsLogger], (id, logger) => {
    if (id === 'b') return logger.info(id);
    void goOn.promise.then(() => {
      logger.appendKeys({ user: id });
      logger.info('late');
      logger.setLogLevel('SILENT');
      done.open();
    });
  });
  await call(handler, 'a');
  goOn.open();
  await done.promise;
  await call(handler, 'b');
  expect(lines().map(({ function_request_id, user }) => [function_request_id, user])).toEqual([
    ['a', 'a'],
    ['b', undefined],
  ]);
});

test('off Lambda, each request has keys of its own too', async () => {
  const lines = jsonOutput();
  const context = contextWith();
  const logger = await context.resolve(PowertoolsLogger);
  for (const keys of [{ user: 'a' }, {}]) {
    await context.get(Pipeline).serveRequest([], async () => (logger.appendKeys(keys), logger.info('line')));
  }
  expect(lines().map(({ user }) => user)).toEqual(['a', undefined]);
});

test.each([
  { whose: "a singleton's child", pick: (logger) => logger.createChild() },
  { whose: 'a logger of your own', own: () => new Logger({ sampleRateValue: 0.5 }), pick: (logger) => logger },
])('$whose is sampled for each invocation, after every start', async ({ own, pick }) => {
  const lines = jsonOutput();
  const Service = token('service');
  const starts = Array.from({ length: 16 }, (_, at) => `start ${at}`);
  for (const start of starts) {
    await using context = contextWith({ POWERTOOLS_LOGGER_SAMPLE_RATE: '0.5' });
    if (own) context.bean(PowertoolsLogger).factory(own);
    context.bean(Service).factory([PowertoolsLogger], pick);
    const handler = lambdaHandler(context, [Service], (_, logger) => logger.debug(start));
    for (let at = 0; at < 40; at++) await call(handler, 'id');
  }
  const messages = lines().map(({ message }) => message);
  const counts = starts.map((start) => messages.filter((it) => it === start).length);
  expect(counts.filter((count) => count === 0 || count === 40)).toEqual([]);
});

test("a subclass's keys end with their invocation, through this or super, with private members or without", async () => {
  class ShopLogger extends Logger {
    #count = 0;
    async noteOrder(id) {
      await undefined;
      this.appendKeys({ order: `No.#${id}`, count: ++this.#count });
    }
    info(message) {
      super.info(`${message} ${this.#count}`);
    }
  }
  const lines = jsonOutput();
  const context = contextWith();
  context.bean(PowertoolsLogger).factory(() => new ShopLogger());
  const handler = lambdaHandler(context, [PowertoolsLogger], async (id, logger) => {
    if (id === 'a') await logger.noteOrder(7);
    logger.info('done');
  });
  for (const id of ['a', 'b']) await call(handler, id);
  new ShopLogger().info('no bean');
  expect(lines().map(({ message, function_request_id, order }) => [message, function_request_id, order])).toEqual([
    ['done 1', 'a', 'No.#7'],
    ['done 1', 'b', undefined],
    ['no bean 0', undefined, undefined],
  ]);
});

test("a record's error is a line of this logger", async () => {
  const lines = jsonOutput();
  const handler = sqsHandler(contextWith(), [PowertoolsLogger], () => Promise.reject(new Error('no stock')), {
    reportBatchItemFailures: true,
  });
  await invoke(handler, { Records: [{ messageId: 'a' }] }, { context: { awsRequestId: 'id' } });
  expect(lines()).toMatchObject([
    { message: 'SQS record a failed', function_request_id: 'id', error: { message: 'no stock' } },
  ]);
});

test('a secret is masked as a number, as a key and under the name level, and the head of the line is not', async () => {
  const lines = jsonOutput();
  const secrets = { token: 'tok-9f8e7d6c', pin: '83749261093', word: 'INFO', year: String(new Date().getFullYear()) };
  const sources = [{ name: 'vault', secret: true, load: () => secrets }];
  const logger = await createContext({ env: {}, sources })
    .import(powertoolsLoggerAutoConfiguration)
    .resolve(PowertoolsLogger);
  const quota = { [secrets.token]: 5 };
  logger.info('seen', {
    pin: 83749261093,
    quota: Object.assign(quota, { self: quota }),
    access: { level: secrets.token },
  });

  const [line] = lines();
  expect(line).toMatchObject({ level: 'INFO', pin: '******', access: { level: '******' } });
  expect(line.quota).toEqual({ '******': 5 });
  expect(line.timestamp).toMatch(secrets.year);
});

test.each([
  { letter: 'y', count: 1 },
  { letter: 'T', count: 1 },
  { letter: 'n', count: 0 },
  { letter: 'f', count: 0 },
])("$letter is a boolean, as Powertools' variables take it", async ({ letter, count }) => {
  const lines = jsonOutput();
  await call(
    lambdaHandler(contextWith({ POWERTOOLS_LOGGER_LOG_EVENT: letter }), [PowertoolsLogger], () => {}),
    'a',
  );
  expect(lines()).toHaveLength(count);
});

test('an event that nests too deeply to be logged is still handled', async () => {
  const lines = jsonOutput();
  const handler = lambdaHandler(contextWith({ POWERTOOLS_LOGGER_LOG_EVENT: 'true' }), [PowertoolsLogger], () => 'done');
  expect(await handler(JSON.parse('['.repeat(50_000) + ']'.repeat(50_000)), {})).toBe('done');
  expect(lines()).toMatchObject([{ message: 'The event nests too deeply to be logged.' }]);
});

test('calls that are running when their context closes still keep their keys apart', async () => {
  const lines = jsonOutput();
  const [context, both, closed] = [contextWith(), gate(), gate()];
  const handler = lambdaHandler(context, [PowertoolsLogger], async (id, logger) => {
    if (id === 'b') both.open();
    await closed.promise;
    logger.appendKeys({ [id]: true });
    logger.info(id);
  });
  const calls = Promise.allSettled([call(handler, 'a'), call(handler, 'b')]);
  await both.promise;
  await context.close().then(closed.open);
  await calls;
  expect(lines().map(({ a, b }) => [a, b])).toEqual([
    [true, undefined],
    [undefined, true],
  ]);
});

test('a logger of your own is masked too, and keeps its replacer', async () => {
  const lines = jsonOutput();
  const context = createContext({
    env: {},
    sources: [{ name: 'vault', secret: true, load: () => ({ token: 'tok-9f8e7d6c' }) }],
  });
  const jsonReplacerFn = (_, value) => (value instanceof Set ? [...value] : value);
  context
    .import(powertoolsLoggerAutoConfiguration)
    .bean(PowertoolsLogger)
    .factory(() => new Logger({ jsonReplacerFn }));
  const log = (logger) => logger.info('seen', { all: new Set(['tok-9f8e7d6c']) });
  await call(
    lambdaHandler(context, [PowertoolsLogger], (_, logger) => [logger, logger.createChild()].forEach(log)),
    'a',
  );
  log(context.get(PowertoolsLogger));
  expect(lines().map(({ all }) => all)).toEqual(Array(3).fill(['******']));
});
