import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { S3Client } from '@aws-sdk/client-s3';
import { createContext } from 'beanboot';
import { lambdaHandler } from 'beanboot/lambda';
import { bucket } from 'beanboot/resources';
import { S3 } from 'beanboot/starters/aws';
import { expect, onTestFinished, test, vi } from 'vitest';
import { folder } from '@test/project';
import { open, range } from '@test/resources/open';
import { scriptedAws } from '@test/resources/scripted-aws';

const Files = bucket('files');

async function filesOn(answer) {
  const server = await scriptedAws(answer);
  return { ...server, files: (await open([Files], server.properties))[0] };
}

const STARTED = '<InitiateMultipartUploadResult><UploadId>u</UploadId></InitiateMultipartUploadResult>';
const begun = (length) => (response) => response.writeHead(200, { 'content-length': length }).write('x');

test.each([
  ['an empty key', (it) => it.delete(''), 'INVALID_VALUE'],
  ['half a surrogate pair', (it) => it.get('\ud800'), 'INVALID_VALUE'],
  ['a key of over 1,024 bytes', (it) => it.put('é'.repeat(513), ''), 'LIMIT_EXCEEDED'],
  ['an object as content', (it) => it.put('a', { json: true }), 'INVALID_VALUE'],
  ['a content type of two lines', (it) => it.uploadUrl('a', { contentType: 'a\r\nb: c' }), 'INVALID_VALUE'],
  ['a URL for over 7 days', (it) => it.downloadUrl('a', { expiresIn: '8d' }), 'LIMIT_EXCEEDED'],
  ['a URL that would lead to the bucket itself', (it) => it.downloadUrl('.'), 'INVALID_VALUE'],
])('%s is refused, and nothing is sent', async (_, act, code) => {
  const { files, calls } = await filesOn();
  await expect(act(files)).rejects.toMatchObject({ code });
  expect(calls).toEqual([]);
});

test('a key with dot segments is sent as it is', async () => {
  const { files, calls } = await filesOn();
  await files.delete('a/../b//c');
  expect(calls[0].url).toMatch(/^\/files\/a\/\.\.\/b\/\/c\?/);
});

test("without an endpoint, a URL has the bucket's own host", async () => {
  vi.stubEnv('AWS_ENDPOINT_URL', undefined);
  onTestFinished(() => vi.unstubAllEnvs());
  // Making a URL calls nothing.
  const [files] = await open([Files], { 'files.bucket': 'shop-files', 'aws.region': 'cn-north-1' });
  expect(await files.downloadUrl('a b')).toMatch(
    /^https:\/\/shop-files\.s3\.cn-north-1\.amazonaws\.com\.cn\/a%20b\?X-Amz-Expires=900&/,
  );
});

test('a list is followed past an empty page, and its keys are decoded', async () => {
  const page = (inside) => `<ListBucketResult><EncodingType>url</EncodingType>${inside}</ListBucketResult>`;
  const { files, calls } = await filesOn([
    page('<IsTruncated>true</IsTruncated><NextContinuationToken>more</NextContinuationToken>'),
    page('<Contents><Key>a+b%2B%01</Key><Size>1</Size></Contents>'),
  ]);
  expect(await files.list().all()).toMatchObject([{ key: 'a b+\u0001' }]);
  expect(calls[1].url).toContain('continuation-token=more');
});

test('objects that are never read hold no connection', async () => {
  const { files, calls } = await filesOn(() => begun(10 ** 7));
  for (const at of range(60)) expect((await files.get(`${at}`)).size).toBe(10 ** 7);
  await vi.waitFor(() => expect(calls.filter(({ socket }) => !socket.destroyed)).toEqual([]));
});

test.each([100, 10 ** 7])('an object of %d bytes that is cut off is an error, and no shorter text', async (length) => {
  const headers = { 'content-length': length, 'x-amz-checksum-crc32': 'AAAAAA==' };
  const { files } = await filesOn(
    () => (response) => response.writeHead(200, headers).write('x', () => setTimeout(() => response.destroy(), 30)),
  );
  await expect(files.get('a').then((file) => file.text())).rejects.toThrow();
});

test('a refusal is not taken for an absent key, and names the permission that tells them apart', async () => {
  const { files } = await filesOn([
    (response) => response.writeHead(403, { 'x-amz-request-id': 'r' }).end('<Error><Code>AccessDenied</Code></Error>'),
  ]);
  await expect(files.get('a')).rejects.toMatchObject({
    name: 'AccessDenied',
    requestId: 'r',
    message: expect.stringContaining('s3:ListBucket'),
  });
});

test('an upload whose part is refused is taken back, and its source closed', async () => {
  const refuse = (response) => response.writeHead(403).end('<Error><Code>AccessDenied</Code></Error>');
  const { files, calls } = await filesOn([STARTED, refuse]);
  const source = new Readable({ read: () => source.push(Buffer.alloc(2 ** 20)) });
  await expect(files.put('a', source)).rejects.toMatchObject({ name: 'AccessDenied' });
  expect([calls.map(({ method }) => method), source.destroyed]).toEqual([['POST', 'PUT', 'DELETE'], true]);
});

test.each([
  ['a download', (files) => files.get('a').then((file) => file.bytes()), ['GET']],
  [
    'an upload from a source that stalls',
    (files) => files.put('a', new ReadableStream({ start: (it) => it.enqueue(new Uint8Array(9 * 2 ** 20)) })),
    ['POST', 'PUT', 'DELETE'],
  ],
])('%s gives up with its invocation', async (_, act, methods) => {
  const { properties, calls } = await scriptedAws(({ method }) => ({ GET: begun(10 ** 7), POST: STARTED })[method]);
  const context = createContext({ properties });
  onTestFinished(() => context.close());
  const handler = lambdaHandler(context, [Files], (_event, files) => act(files));
  await handler.ready;
  const deadline = Date.now() + 2500;
  await expect(handler({}, { getRemainingTimeInMillis: () => deadline - Date.now() })).rejects.toMatchObject({
    code: 'TIMEOUT',
  });
  expect(calls.map(({ method }) => method)).toEqual(methods);
});

test("a bucket uses the context's S3 bean if there is one", async () => {
  const { url, calls } = await scriptedAws();
  const context = createContext({ properties: { 'files.bucket': 'files' } });
  context.bean(S3).value(new S3Client({ endpoint: url, region: 'eu-north-1', forcePathStyle: true }));
  await context.refresh();
  await (await context.resolve(Files)).delete('a');
  expect(calls[0].headers.authorization).toContain('/eu-north-1/');
});

test.each([
  ['a web stream', () => new Response('abc').body],
  ["a stream of Node's", () => Readable.from(['abc'])],
  [
    'a generator',
    async function* () {
      yield 'abc';
    },
  ],
])('%s that has been uploaded is refused, and does not empty the object', async (_, make) => {
  const { files, calls } = await filesOn();
  const stream = make();
  await files.put('a', stream);
  await expect(files.put('a', stream)).rejects.toThrow('has been read already');
  expect(calls.map(({ body }) => body)).toEqual(['abc']);
});

test('the error of a stream that was refused does not end the process', async () => {
  const { files } = await filesOn();
  const stream = createReadStream(join(folder(), 'absent'));
  await expect(files.put('', stream)).rejects.toMatchObject({ code: 'INVALID_VALUE' });
  await vi.waitFor(() => expect(stream.closed).toBe(true));
});
