import { createContext, lazy, token } from 'beanboot';
import { lambdaHandler } from 'beanboot/lambda';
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
