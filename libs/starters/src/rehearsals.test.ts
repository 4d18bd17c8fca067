import { HeadObjectCommand } from '@aws-sdk/client-s3';
import { PublishCommand } from '@aws-sdk/client-sns';
import { ListQueuesCommand } from '@aws-sdk/client-sqs';
import { GetCommand } from '@aws-sdk/lib-dynamodb';
import { createContext, lazy, processBeans } from 'beanboot';
import { Interceptor, lambdaHandler } from 'beanboot/lambda';
import {
  Dynamo,
  dynamoDbAutoConfiguration,
  S3,
  s3AutoConfiguration,
  Sns,
  snsAutoConfiguration,
  Sqs,
  sqsAutoConfiguration,
} from 'beanboot/starters/aws';
import { HttpAdapter, httpAutoConfiguration, Route } from 'beanboot/starters/http';
import { Logger, loggingAutoConfiguration } from 'beanboot/starters/logging';
import { Metrics, powertoolsMetricsAutoConfiguration } from 'beanboot/starters/powertools';
import { invoke } from 'beanboot/testing';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { jsonOutput } from '@test/output';
import { httpServer } from '@test/servers';

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

const ON_LAMBDA = { AWS_LAMBDA_FUNCTION_NAME: 'f' };

function application(env = ON_LAMBDA) {
  const context = createContext({ env }).import(
    [dynamoDbAutoConfiguration, s3AutoConfiguration, snsAutoConfiguration, sqsAutoConfiguration],
    [httpAutoConfiguration, loggingAutoConfiguration, powertoolsMetricsAutoConfiguration],
  );
  onTestFinished(() => context.close());
  return context;
}

/** What each command of a kind has come to. */
function outputsOf(Command) {
  const outputs = [];
  const { resolveMiddleware } = Command.prototype;
  vi.spyOn(Command.prototype, 'resolveMiddleware').mockImplementation(function (...args) {
    const handle = resolveMiddleware.apply(this, args);
    return async (command) => outputs.push((await handle(command)).output);
  });
  return outputs;
}

test.each([
  { type: Dynamo, Command: GetCommand, output: { Item: { id: 'a', n: 1 } } },
  { type: S3, Command: HeadObjectCommand, output: { $metadata: { httpStatusCode: 200 } } },
  { type: Sns, Command: PublishCommand, output: { MessageId: 'a' } },
  { type: Sqs, Command: ListQueuesCommand, output: { QueueUrls: ['a'] } },
])('on Lambda, $type.name takes a command all the way through during init', async ({ type, Command, output }) => {
  const outputs = outputsOf(Command);
  await lambdaHandler(application(), [type], () => {}).ready;
  expect(outputs).toMatchObject([output]);
});

test("rehearsals send nothing, write nothing and run none of the user's code", async () => {
  const heard = vi.fn((_request, _body, response) => response.end());
  const usersCode = vi.fn();
  const lines = jsonOutput();
  const server = await httpServer(heard);
  onTestFinished(server.stop);
  // Without keys, the SDK would ask this address for credentials.
  vi.stubEnv('AWS_ACCESS_KEY_ID', undefined);
  vi.stubEnv('AWS_CONTAINER_CREDENTIALS_FULL_URI', server.url);
  vi.stubEnv('AWS_ENDPOINT_URL', server.url);

  const context = application({ ...ON_LAMBDA, AWS_ENDPOINT: server.url });
  context.bean(Route).value((app) => app.use(usersCode).all('*', usersCode));
  context.bean(Interceptor).value(usersCode);
  context.import(processBeans(Dynamo, (client) => (client.middlewareStack.add(usersCode), client)));
  const requests = vi.spyOn(Request.prototype, 'text');
  await lambdaHandler(context, [Dynamo, S3, Sns, Sqs, HttpAdapter, Logger, Metrics], () => {}).ready;

  expect(requests).toHaveBeenCalledOnce();
  expect(heard).not.toHaveBeenCalled();
  expect(usersCode).not.toHaveBeenCalled();
  expect(lines()).toEqual([]);
});

test.each([
  { when: 'off Lambda', env: {} },
  { when: 'once it is switched off', env: { ...ON_LAMBDA, BEANBOOT_LAMBDA_REHEARSE: 'false' } },
  { when: 'under SnapStart', env: ON_LAMBDA, type: 'snap-start' },
])('there is no rehearsal $when', async ({ env, type }) => {
  vi.stubEnv('AWS_LAMBDA_INITIALIZATION_TYPE', type);
  const outputs = outputsOf(GetCommand);
  await lambdaHandler(application(env), [Dynamo], () => {}).ready;
  expect(outputs).toEqual([]);
});

test('there is none for a bean that is first built in an invocation', async () => {
  const outputs = outputsOf(GetCommand);
  await invoke(
    lambdaHandler(application(), [lazy(Dynamo)], (_, client) => client.resolve().then(() => {})),
    {},
  );
  expect(outputs).toEqual([]);
});

test.each([
  { how: 'fails', handle: () => Promise.reject(new Error('broken')) },
  { how: 'never ends', handle: () => new Promise(() => {}) },
])('a rehearsal that $how does not fail the start', async ({ handle }) => {
  const tried = vi.spyOn(GetCommand.prototype, 'resolveMiddleware').mockReturnValue(handle);
  await lambdaHandler(application(), [Dynamo], () => {}).ready;
  expect(tried).toHaveBeenCalledOnce();
});
