import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { GetObjectCommand } from '@aws-sdk/client-s3';
import { ListQueuesCommand } from '@aws-sdk/client-sqs';
import {
  Dynamo,
  dynamoDbAutoConfiguration,
  S3,
  s3AutoConfiguration,
  Sqs,
  sqsAutoConfiguration,
} from 'beanboot/starters/aws';
import { contextRunner } from 'beanboot/testing';
import { expect, onTestFinished, test } from 'vitest';
import { httpServer } from '@test/servers';

const runner = contextRunner().withImports(dynamoDbAutoConfiguration, s3AutoConfiguration, sqsAutoConfiguration);

async function withServer(answer, aws, type, work) {
  const { url, stop } = await httpServer((_request, _body, response) => answer(response));
  onTestFinished(stop);
  const properties = { aws: { endpoint: url, maxAttempts: 1, ...aws } };
  return runner.withProperties(properties).run(async (context) => work(await context.resolve(type)));
}
const listQueues = (client) => client.send(new ListQueuesCommand({}));
const download = async (client) => (await client.send(new GetObjectCommand({ Bucket: 'bucket', Key: 'k' }))).Body;

test("unset, a client has the SDK's own attempts and timeouts", () =>
  runner.run(async (context) => {
    const traitsOf = async ({ config }) => {
      const { connectionTimeout, requestTimeout } = await config.requestHandler.configProvider;
      return { attempts: await config.maxAttempts(), connectionTimeout, requestTimeout };
    };
    expect(await traitsOf(await context.resolve(Dynamo))).toEqual(await traitsOf(new DynamoDBClient({})));
  }));

test('no timeout counts the wait for a free socket', async () => {
  // Fifty go at once, so the last wait for four turns of 400 ms.
  const answer = (response) => setTimeout(() => response.end('{}'), 400);
  const replies = await withServer(answer, { connectTimeout: '1500ms', requestTimeout: '1500ms' }, Sqs, (client) =>
    Promise.all(Array.from({ length: 250 }, () => listQueues(client))),
  );
  expect(replies).toHaveLength(250);
});

test('the connect timeout ends a TLS handshake that gets no answer', async () => {
  const server = createServer((socket) => socket.on('error', () => {}).resume());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close());
  const aws = { endpoint: `https://127.0.0.1:${server.address().port}`, connectTimeout: '100ms', maxAttempts: 1 };
  await runner.withProperties({ aws }).run(async (context) => {
    await expect(listQueues(await context.resolve(Sqs))).rejects.toThrow('aws.connect-timeout');
  });
});

test('the request timeout ends a reply that stalls after its headers, and that is tried again', async () => {
  const answer = (response) => response.writeHead(200, { 'content-length': 99 }).write('{');
  await expect(withServer(answer, { requestTimeout: '200ms', maxAttempts: 2 }, Sqs, listQueues)).rejects.toMatchObject({
    name: 'TimeoutError',
    $metadata: { attempts: 2 },
  });
});

test('a download goes on while it flows', async () => {
  async function trickle(response) {
    for (const letter of 'abcdefghij') await sleep(100, response.write(letter));
    response.end();
  }
  const read = async (client) => (await download(client)).transformToString();
  expect(await withServer(trickle, { requestTimeout: '600ms' }, S3, read)).toBe('abcdefghij');
});

test('a download waits for a slow reader', async () => {
  const size = 32 * 1024 * 1024;
  const read = async (client) => {
    const body = await download(client);
    await sleep(1000);
    return (await body.transformToByteArray()).length;
  };
  expect(await withServer((response) => response.end(Buffer.alloc(size)), { requestTimeout: '400ms' }, S3, read)).toBe(
    size,
  );
});

test('a download that stalls is ended', async () => {
  const read = async (client) => (await download(client)).transformToString();
  await expect(withServer((response) => response.write('a'), { requestTimeout: '200ms' }, S3, read)).rejects.toThrow(
    'Nothing was sent or received',
  );
});

test.each([
  { what: 'without', headers: {} },
  { what: 'with', headers: { 'x-amz-checksum-crc32': 'AAAAAA==' } },
])('a stalled download $what a checksum fails for a reader who comes late', async ({ headers }) => {
  const stall = (response) => response.writeHead(200, headers).write('a');
  const read = async (client) => (await sleep(500, await download(client))).transformToString();
  await expect(withServer(stall, { requestTimeout: '200ms' }, S3, read)).rejects.toThrow(
    'Nothing was sent or received',
  );
});
