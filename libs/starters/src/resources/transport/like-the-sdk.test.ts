import { marshall, unmarshall } from '@aws-sdk/util-dynamodb';
import { Hash } from '@smithy/core/serde';
import { SignatureV4 } from '@smithy/signature-v4';
import { bucket, bus, queue, table, topic, transactWrite } from 'beanboot/resources';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { open, TRANSPORTS } from '@test/resources/open';
import { scriptedAws } from '@test/resources/scripted-aws';

afterEach(() => vi.unstubAllEnvs());

const SEED = { seed: 2026, numRuns: 300 };
const text = fc.string({ unit: 'binary', maxLength: 8 });
const word = fc.string({ unit: 'grapheme', minLength: 1, maxLength: 8 });
const number = fc.oneof(
  fc.maxSafeInteger(),
  fc.double({ min: -1e15, max: 1e15, noNaN: true }).filter((it) => Math.abs(it) > 1e-120),
);
const large = fc.bigInt({ min: 2n ** 53n, max: 10n ** 37n });
const bytes = fc.uint8Array({ maxLength: 6 });
const setOf = (member) =>
  fc.uniqueArray(member, { minLength: 1, maxLength: 3, selector: String }).map((it) => new Set(it));
const name = text.filter((it) => it && !['id', 'at', 'constructor'].includes(it));
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(text, number, large, bytes, fc.boolean(), fc.constant(null), setOf(text), setOf(number), setOf(bytes)),
    fc.array(fc.option(tie('value'), { nil: undefined }), { maxLength: 3 }),
    fc.dictionary(name, fc.option(tie('value'), { nil: undefined }), { maxKeys: 3 }),
  ),
}));
const attributes = fc.dictionary(name, value, { minKeys: 1, maxKeys: 4 });
const key = fc.record({ id: word, at: number });
const item = fc.tuple(attributes, key).map((parts) => Object.assign({}, ...parts));
const conditions = fc.dictionary(
  name,
  fc.oneof(fc.record({ eq: value }), fc.record({ gt: number, exists: fc.boolean() })),
  { maxKeys: 2 },
);
const message = fc.dictionary(text, fc.jsonValue({ stringUnit: 'binary', maxDepth: 2 }), { maxKeys: 3 });
const tags = fc.dictionary(
  fc.constantFrom('kind', 'a.b', 'n-1'),
  fc.oneof(
    word.filter((it) => !/\p{C}/u.test(it)),
    number,
  ),
);
const some = (element) => fc.array(element, { minLength: 1, maxLength: 4 });

const Orders = table('orders', { key: ['id', 'at:N'] });
const TYPES = [Orders, queue('incoming'), topic('placed'), bus('events').event('Shipped', { source: 'shop' })];

const calling = (act, ...parts) =>
  fc.tuple(...parts).map((given) => Object.assign((beans) => act(beans, ...given), { given }));
const anyCall = fc.oneof(
  calling(([orders], it) => orders.get(it, { consistent: true }), key),
  calling(([orders], it, when) => orders.put(it, { if: when }), item, conditions),
  calling(([orders], it, set, when) => orders.update(it, { set }, { if: when }), key, attributes, conditions),
  calling(([orders], it, when) => orders.delete(it, { if: when }), key, conditions),
  calling(
    ([orders], { id, at }, filter) =>
      orders.query({ id, at: { lt: at } }, { filter, reverse: true }).page({ limit: 5 }),
    key,
    conditions,
  ),
  calling(([orders], filter) => orders.scan({ filter }).all(), conditions),
  calling(([orders], all) => orders.getAll(all), some(key)),
  calling(([orders], all) => orders.putAll(all), some(item)),
  calling(([orders], all) => orders.deleteAll(all), some(key)),
  calling(
    ([{ staged }], it, when) => transactWrite(staged.put(it), staged.check({ id: `${it.id}.`, at: 1 }, { if: when })),
    item,
    conditions,
  ),
  calling(([, incoming], it, given) => incoming.send(it, { attributes: given, delay: 3, group: 'g' }), message, tags),
  calling(([, incoming], all, given) => incoming.sendAll(all, { attributes: given }), some(message), tags),
  calling(([, , placed], it, given) => placed.publish(it, { attributes: given, subject: 'a & b' }), message, tags),
  calling(([, , placed], all, given) => placed.publishAll(all, { attributes: given }), some(message), tags),
  calling(([, , , shipped], all) => shipped.publishAll(all), some(message)),
);

function signerFor(service, more) {
  const credentials = { accessKeyId: 'dummy', secretAccessKey: 'dummy', sessionToken: process.env.AWS_SESSION_TOKEN };
  return new SignatureV4({
    credentials,
    region: 'us-east-1',
    service,
    sha256: Hash.bind(null, 'sha256'),
    applyChecksum: false,
    ...more,
  });
}
const dateOf = (stamp) => new Date(stamp.replace(/(....)(..)(..)T(..)(..)/, '$1-$2-$3T$4:$5:'));

test('both transports send the same requests', async () => {
  const { properties, calls } = await scriptedAws();
  const both = await Promise.all(
    TRANSPORTS.map((transport) => open(TYPES, { ...properties, 'aws.transport': transport })),
  );
  const gist = ({ method, url, headers, input: { ClientRequestToken, ...input } }) => [
    ...[
      method,
      url,
      headers['content-type'],
      headers['x-amz-target'],
      headers['x-amzn-query-mode'],
      headers.authorization.split(',')[0],
    ],
    ...[typeof ClientRequestToken, input],
  ];
  await fc.assert(
    fc.asyncProperty(anyCall, async (call) => {
      for (const beans of both) await call(beans);
      const [light, sdk] = calls.splice(0).map(gist);
      expect(light).toEqual(sdk);
    }),
    SEED,
  );
});

test("signatures are those of the SDK's signer", async () => {
  vi.stubEnv('AWS_SESSION_TOKEN', 'a+b/c==');
  const { properties, calls, url } = await scriptedAws();
  const beans = await open(TYPES, { ...properties, 'aws.sns.endpoint': `${url}/behind a proxy/` });
  await fc.assert(
    fc.asyncProperty(anyCall, async (call) => {
      await call(beans);
      const { method, url: path, headers, body } = calls.pop();
      const [, service, names] = /([a-z]+)\/aws4_request, SignedHeaders=([^,]+)/.exec(headers.authorization);
      expect(names.split(';')).toEqual(expect.arrayContaining(['host', 'content-type', 'x-amz-security-token']));
      const request = {
        method,
        path,
        body,
        headers: Object.fromEntries(names.split(';').map((it) => [it, headers[it]])),
      };
      const signed = await signerFor(service).sign(request, { signingDate: dateOf(headers['x-amz-date']) });
      expect(headers.authorization).toBe(signed.headers.authorization);
    }),
    { ...SEED, numRuns: 100 },
  );
});

test("a URL has the signature of the SDK's signer, and no checksum", async () => {
  vi.stubEnv('AWS_SESSION_TOKEN', 'a+b/c==');
  const [files] = await open([bucket('files')], (await scriptedAws()).properties);
  const keys = fc
    .array(fc.oneof(word, fc.constantFrom('', '.', '..', "a+ b%2F!'()*?#")), { minLength: 2, maxLength: 4 })
    .map((it) => it.join('/'));
  await fc.assert(
    fc.asyncProperty(keys, async (given) => {
      const { host, pathname, searchParams } = new URL(
        await files.uploadUrl(given, { expiresIn: '5m', contentType: 'image/png' }),
      );
      expect(decodeURIComponent(pathname)).toBe(`/files/${given}`);
      const headers = { host, 'content-type': 'image/png', 'x-amz-content-sha256': 'UNSIGNED-PAYLOAD' };
      const asIs = new Set(['x-amz-content-sha256']);
      const { query } = await signerFor('s3', { uriEscapePath: false }).presign(
        { method: 'PUT', path: pathname.replaceAll(/(?<!%25)%2F/g, '/'), headers },
        {
          signingDate: dateOf(searchParams.get('X-Amz-Date')),
          expiresIn: 300,
          unhoistableHeaders: asIs,
          unsignableHeaders: asIs,
        },
      );
      expect(Object.fromEntries(searchParams)).toEqual(query);
    }),
    { ...SEED, numRuns: 100 },
  );
});

test('values are written and read as util-dynamodb does it', async () => {
  let stored;
  const { properties } = await scriptedAws(({ input }) => ({ Item: (stored = input.Item ?? stored) }));
  const [orders] = await open([Orders], properties);
  const onWire = (values) =>
    JSON.parse(JSON.stringify(values, (_, it) => (it instanceof Uint8Array ? Buffer.from(it).toString('base64') : it)));
  await fc.assert(
    fc.asyncProperty(item, async (given) => {
      const expected = marshall(given, { removeUndefinedValues: true });
      await orders.put(given);
      expect(stored).toEqual(onWire(expected));
      expect(await orders.get(given)).toEqual(unmarshall(expected));
    }),
    SEED,
  );
});
