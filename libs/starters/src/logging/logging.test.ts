import { lambdaHandler, sqsHandler } from 'beanboot/lambda';
import { LogDestination, Logger, loggingAutoConfiguration } from 'beanboot/starters/logging';
import { contextRunner, invoke } from 'beanboot/testing';
import { expect, test } from 'vitest';
import { tick } from '@test/failure';

const runner = contextRunner().withImports(loggingAutoConfiguration);

async function linesOf(configured, work) {
  const lines = [];
  await configured
    .withBean(LogDestination, { write: (line) => lines.push(JSON.parse(line)) })
    .run(async (context) => work(await context.resolve(Logger), context));
  return lines;
}

test('each line carries the id of its own request, and none outside one', async () => {
  const lines = await linesOf(runner.withProperties('logging.service=shop'), async (logger, context) => {
    logger.info('outside');
    const handler = lambdaHandler(context, [], async (ms) => (await tick(ms), logger.warn(`after ${ms}`)));
    await Promise.all([20, 1].map((ms) => invoke(handler, ms, { context: { awsRequestId: `id-${ms}` } })));
  });
  expect(lines[0]).toEqual({ level: 'INFO', timestamp: expect.any(String), service: 'shop', message: 'outside' });
  expect(
    lines
      .slice(1)
      .map(({ requestId, message }) => `${requestId} ${message}`)
      .sort(),
  ).toEqual(['id-1 after 1', 'id-20 after 20']);
});

test("the level follows Lambda's unless it is set", async () => {
  const lambda = runner.withEnv({ AWS_LAMBDA_LOG_LEVEL: 'WARN' });
  expect(await linesOf(lambda, (logger) => logger.info('x'))).toEqual([]);
  expect(await linesOf(lambda.withProperties('logging.level=debug'), (logger) => logger.debug('x'))).toHaveLength(1);
});

test('secrets and listed fields are masked, and text stays inside its line', async () => {
  const [line] = await linesOf(
    runner.withProperties({ 'db.password': 'S3"CR\\T', 'logging.redact': 'user.email' }),
    (logger, { environment }) =>
      logger.error(
        {
          err: new Error(`bad ${environment.get('db.password')}`),
          user: { email: 'a@b.test' },
          url: 'pg://me:S3CRT@host',
        },
        'a\n{"level":"FATAL"}',
      ),
  );
  expect(line).toMatchObject({
    level: 'ERROR',
    err: { message: 'bad ******' },
    user: { email: '[Redacted]' },
    message: 'a\n{"level":"FATAL"}',
  });
  expect(JSON.stringify(line)).not.toContain('S3');
});

test("the logger needs pino, and yields to the user's own", async () => {
  expect(await runner.withoutModules('pino').run((context) => context.has(Logger))).toBe(false);
  expect(await runner.withBean(Logger, console).run((context) => context.get(Logger))).toBe(console);
});

test("a record's error is a line with its request's id, unless onError takes it", async () => {
  const lines = await linesOf(runner, async (_, context) => {
    for (const onError of [undefined, () => {}]) {
      const handler = sqsHandler(context, [], () => Promise.reject(new Error('no stock')), {
        onError,
        reportBatchItemFailures: true,
      });
      await invoke(handler, { Records: [{ messageId: '100%s' }] }, { context: { awsRequestId: 'id' } });
    }
  });
  expect(lines).toMatchObject([
    { level: 'ERROR', message: 'SQS record 100%s failed', requestId: 'id', err: { message: 'no stock' } },
  ]);
});

test("in a durable function, a line has the id from Lambda's own context", async () => {
  const lines = await linesOf(runner, (logger, context) =>
    lambdaHandler(context, [], () => logger.info('step'))({}, { step() {}, lambdaContext: { awsRequestId: 'id' } }),
  );
  expect(lines).toMatchObject([{ requestId: 'id' }]);
});
