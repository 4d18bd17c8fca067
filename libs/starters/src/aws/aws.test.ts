import { inspect } from 'node:util';
import { CreateBucketCommand, GetObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { CreateTopicCommand, ListTopicsCommand } from '@aws-sdk/client-sns';
import { CreateQueueCommand, ReceiveMessageCommand, SendMessageCommand } from '@aws-sdk/client-sqs';
import { GetCommand, PutCommand } from '@aws-sdk/lib-dynamodb';
import { createContext, maskSecrets, prop, properties } from 'beanboot';
import * as aws from 'beanboot/starters/aws';
import { contextRunner } from 'beanboot/testing';
import { buildApp } from 'fauxqs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { failureOf } from '@test/failure';
import { dynamoServer, httpServer } from '@test/servers';

const { Dynamo, S3, Sns, Sqs, parameterStore, secretsManager } = aws;
const runner = contextRunner().withImports(
  aws.dynamoDbAutoConfiguration,
  aws.s3AutoConfiguration,
  aws.snsAutoConfiguration,
  aws.sqsAutoConfiguration,
);

async function started(starting) {
  const server = await starting;
  onTestFinished(server.stop);
  return server;
}

test("the document client reaches the service's own endpoint", async () => {
  const { url } = await started(dynamoServer());
  await runner
    .withProperties('aws.endpoint=http://127.0.0.1:9', `aws.dynamodb.endpoint=${url}`)
    .run(async (context) => {
      const client = await context.resolve(Dynamo);
      await client.send(
        new PutCommand({ TableName: 'orders', Item: { id: '1', lines: [{ count: 2, note: undefined }] } }),
      );
      expect((await client.send(new GetCommand({ TableName: 'orders', Key: { id: '1' } }))).Item).toStrictEqual({
        id: '1',
        lines: [{ count: 2 }],
      });
    });
});

test('the SQS, SNS and S3 clients share a region and an endpoint', async () => {
  const app = buildApp({ logger: false });
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => app.close());
  await runner.withProperties(`aws.endpoint=${url}`, 'aws.region=eu-west-1').run(async (context) => {
    const [sqs, sns, s3] = await Promise.all([Sqs, Sns, S3].map((type) => context.resolve(type)));
    const { QueueUrl } = await sqs.send(new CreateQueueCommand({ QueueName: 'q' }));
    await sqs.send(new SendMessageCommand({ QueueUrl, MessageBody: 'hello' }));
    expect((await sqs.send(new ReceiveMessageCommand({ QueueUrl }))).Messages[0].Body).toBe('hello');
    await sns.send(new CreateTopicCommand({ Name: 't' }));
    expect((await sns.send(new ListTopicsCommand())).Topics[0].TopicArn).toContain(':eu-west-1:');
    await s3.send(new CreateBucketCommand({ Bucket: 'bucket' }));
    await s3.send(new PutObjectCommand({ Bucket: 'bucket', Key: 'k', Body: 'stored' }));
    expect(await (await s3.send(new GetObjectCommand({ Bucket: 'bucket', Key: 'k' }))).Body.transformToString()).toBe(
      'stored',
    );
  });
});

test('a request that gets no answer times out after the set attempts', async () => {
  const answer = vi.fn();
  const { url } = await started(httpServer(answer));
  await runner
    .withProperties(`aws.endpoint=${url}`, 'aws.request-timeout=300ms', 'aws.max-attempts=2')
    .run(async (context) => {
      await expect((await context.resolve(Sns)).send(new ListTopicsCommand())).rejects.toMatchObject({
        name: 'TimeoutError',
        $metadata: { attempts: 2 },
      });
    });
});

test.each([
  { type: Dynamo, library: '@aws-sdk/lib-dynamodb' },
  { type: Sqs, library: '@aws-sdk/client-sqs' },
  { type: Sns, library: '@aws-sdk/client-sns' },
  { type: S3, library: '@aws-sdk/client-s3' },
])("$type needs its library, yields to the user's own bean, and is destroyed on close", async ({ type, library }) => {
  expect(await runner.withoutModules(library).run((context) => context.has(type))).toBe(false);
  expect(await runner.withBean(type, 'own').run((context) => context.get(type))).toBe('own');
  const { destroy } = await runner.run(async (context) => ({
    destroy: vi.spyOn((await context.resolve(type)).config.requestHandler, 'destroy'),
  }));
  expect(destroy).toHaveBeenCalledOnce();
});

const PARAMETERS = Array.from({ length: 25 }, (_, at) => ({
  Name: `/shop/prod/db/p${at}`,
  Value: `S3CR-${at}`,
  Type: 'SecureString',
}));
const SECRETS = {
  json: { SecretString: '{"user":"app","id":12345678901234567890}' },
  plain: { SecretString: 'S3CR-${x}' },
  binary: { SecretBinary: btoa('bytes') },
  key: { SecretBinary: '/wCA' },
  variables: { SecretString: '{"DB_MAX_SIZE":"4","SHOP_DB_HOST":"db.test"}' },
};

/** GetParametersByPath and GetSecretValue, as their API references describe them. */
function answerAsAws(request, body, response) {
  const reply = (status, json) =>
    response.writeHead(status, { 'content-type': 'application/x-amz-json-1.1' }).end(JSON.stringify(json));
  const { Path, Recursive, WithDecryption, NextToken = 0, SecretId } = JSON.parse(body);
  if (request.headers['x-amz-target'] === 'secretsmanager.GetSecretValue') {
    if (SecretId === 'denied') return reply(400, { __type: 'AccessDeniedException', message: 'Not allowed' });
    return SECRETS[SecretId]
      ? reply(200, SECRETS[SecretId])
      : reply(400, { __type: 'ResourceNotFoundException', message: 'No such secret' });
  }
  const found = PARAMETERS.filter(
    ({ Name }) => Name.startsWith(Path) && (Recursive || !Name.slice(Path.length).includes('/')),
  );
  const page = found.slice(+NextToken, +NextToken + 10).map((it) => (WithDecryption ? it : { ...it, Value: 'AQICAH' }));
  reply(200, { Parameters: page, NextToken: +NextToken + 10 < found.length ? String(+NextToken + 10) : undefined });
}

async function contextWith(...sources) {
  const { url } = await started(httpServer(answerAsAws));
  return createContext({ env: { AWS_ENDPOINT: url, STAGE: 'prod' }, sources });
}

test('Parameter Store is read page by page, decrypted, and its values are secrets', async () => {
  const context = await contextWith(
    parameterStore('/shop/${stage}'),
    parameterStore('/shop/prod/db/', { prefix: 'copy' }),
    parameterStore('/none', { optional: true }),
  );
  await context.refresh();
  expect(context.environment.expand('${db.p0} ${db.p24} ${copy.p11}')).toBe('S3CR-0 S3CR-24 S3CR-11');
  const error = await failureOf(context.resolve(properties('db', { p1: prop.integer() })));
  expect(error.message).toContain('Parameter Store /shop/${stage}');
  expect(inspect(error)).not.toContain('S3CR');
});

test('Secrets Manager gives the keys of a JSON secret, or a whole secret under one key', async () => {
  const context = await contextWith(
    secretsManager('json', { prefix: 'db' }),
    secretsManager('plain', { key: 'a' }),
    secretsManager('binary', { key: 'b' }),
    secretsManager('absent', { optional: true }),
  );
  await context.refresh();
  expect(context.environment.expand('${db.user} ${db.id} ${a} ${b}')).toBe('app 12345678901234567890 S3CR-${x} bytes');
});

test.each([
  { source: parameterStore('/none'), text: 'has no parameters' },
  { source: secretsManager('absent'), text: 'No such secret' },
  { source: secretsManager('denied', { optional: true }), text: 'Not allowed' },
  { source: secretsManager('plain'), text: 'without the key option' },
])('a source that cannot deliver is INVALID_SOURCE: $text', async ({ source, text }) => {
  const error = await failureOf((await contextWith(source)).refresh());
  expect(error.code).toBe('INVALID_SOURCE');
  expect(error.message).toEqual(expect.stringContaining(text));
  expect(inspect(error)).not.toContain('S3CR');
});

test('a binary secret that is no text is refused, unless an encoding is given', async () => {
  const refused = await contextWith(secretsManager('key', { key: 'a' }));
  expect((await failureOf(refused.refresh())).message).toContain("encoding: 'base64'");

  const context = await contextWith(secretsManager('key', { key: 'a', encoding: 'hex' }));
  await context.refresh();
  expect(context.environment.get('a')).toBe('ff0080');
});

test("a secret's keys are found as variables are, with or without the prefix for those", async () => {
  const { url } = await started(httpServer(answerAsAws));
  const context = createContext({
    env: { SHOP_AWS_ENDPOINT: url },
    envPrefix: 'shop',
    sources: [secretsManager('variables')],
  });
  expect(await context.resolve(properties('db', { maxSize: prop.integer(), host: prop.string() }))).toEqual({
    maxSize: 4,
    host: 'db.test',
  });
});

test('a parameter of type String is no secret, and a SecureString is', async () => {
  const Parameters = [
    { Name: '/shop/stage', Value: 'production', Type: 'String' },
    { Name: '/shop/pin', Value: 'S3CR-ET', Type: 'SecureString' },
  ];
  const { url } = await started(
    httpServer((_request, _body, response) => response.end(JSON.stringify({ Parameters }))),
  );
  const context = createContext({ env: { AWS_ENDPOINT: url }, sources: [parameterStore('/shop')] });
  await context.refresh();
  const { environment } = context;
  expect(maskSecrets(environment, environment.expand('${stage} ${pin}'))).toBe('production ******');
});
