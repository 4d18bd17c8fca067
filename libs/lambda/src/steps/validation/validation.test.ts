import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { createContext, token } from 'beanboot';
import {
  dynamoDbStreamHandler,
  kinesisHandler,
  lambdaHandler,
  LambdaRecord,
  sqsHandler,
  streamingHandler,
} from 'beanboot/lambda';
import { invoke } from 'beanboot/testing';
import * as v from 'valibot';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { failureOf } from '@test/failure';
import { beanboot, node, project } from '@test/project';

const Order = v.object({ sku: v.string(), quantity: v.optional(v.number(), 1) });
const ORDER = '{"sku":"beans"}';
const VALID = { sku: 'beans', quantity: 1 };

const sns = (Message) => JSON.stringify({ Type: 'Notification', TopicArn: 'arn:aws:sns:r:0:t', Message });
const eventBridge = (json) => `{"detail-type":"Placed","source":"shop","detail":${json}}`;

/** What the function was given for one record, or else the message of the record's error. */
async function outcomeOf(makeHandler, record, options) {
  let outcome;
  const handler = makeHandler(createContext(), [], (payload) => (outcome = payload), {
    reportBatchItemFailures: true,
    onError: ({ message }) => (outcome = message),
    ...options,
  });
  await invoke(handler, { Records: [record] });
  return outcome;
}
const fromQueue = (body, schema, more) => outcomeOf(sqsHandler, { messageId: 'a', body }, { schema, ...more });
const fromKinesis = (bytes) =>
  outcomeOf(kinesisHandler, { kinesis: { sequenceNumber: '1', data: bytes.toString('base64') } }, { schema: Order });
const fromTable = (images) =>
  outcomeOf(dynamoDbStreamHandler, { dynamodb: { SequenceNumber: '1', ...images } }, { schema: v.any() });

test("the function gets the schema's output and its beans, and is not called for a bad event", async () => {
  const Shop = token('shop');
  const context = createContext();
  context.bean(Shop).value('roastery');
  const handle = vi.fn((...given) => given);
  const handler = lambdaHandler(context, [Shop], handle, { schema: Order });

  expect(await invoke(handler, { sku: 'beans' })).toEqual([VALID, 'roastery']);
  expect((await failureOf(invoke(handler, {}))).code).toBe('INVALID_EVENT');
  expect(handle).toHaveBeenCalledOnce();
});

test('a streaming handler takes a schema too, and that may be async', async () => {
  const schema = z.string().transform(async (name) => name.toUpperCase());
  const handle = vi.fn((_, stream) => stream.end());
  await invoke(streamingHandler(createContext(), [], handle, { schema }), 'beans');
  expect(handle).toHaveBeenCalledWith('BEANS', expect.anything());
});

test('what is no schema is refused at once', () => {
  expect(() => sqsHandler(createContext(), [], () => {}, { schema: { sku: z.string() } })).toThrow(
    'no Standard Schema',
  );
});

test('a bad record fails alone, and the others can inject their records', async () => {
  const seen = [];
  const handle = (order, { messageId }) => seen.push([messageId, order]);
  const options = { schema: Order, reportBatchItemFailures: true, onError() {} };
  const Records = [ORDER, '{', ORDER].map((body, at) => ({ messageId: `m${at}`, body }));

  const reply = await invoke(sqsHandler(createContext(), [LambdaRecord], handle, options), { Records });
  expect(reply.batchItemFailures).toEqual([{ itemIdentifier: 'm1' }]);
  expect(seen).toEqual([
    ['m0', VALID],
    ['m2', VALID],
  ]);
});

describe('a payload', () => {
  test.each([
    { form: 'plain', body: ORDER },
    { form: 'with a byte-order mark', body: `\uFEFF${ORDER}\r\n` },
    { form: 'from SNS', body: sns(ORDER) },
    { form: 'from EventBridge', body: eventBridge(ORDER) },
    { form: 'from EventBridge through SNS', body: sns(eventBridge(ORDER)) },
  ])('is read $form', async ({ body }) => {
    expect(await fromQueue(body, Order)).toEqual(VALID);
    expect(await fromKinesis(Buffer.from(body))).toEqual(VALID);
  });

  test('stays in its envelope on request', async () => {
    const schema = v.object({ source: v.string() });
    expect(await fromQueue(eventBridge(ORDER), schema, { unwrap: false })).toEqual({ source: 'shop' });
  });

  test.each(['plain words', '0042', '42', 'true', 'null', '[urgent] call back', '{"a":1}'])(
    'may be the text %s',
    async (body) => expect(await fromQueue(body, v.string())).toBe(body),
  );

  test('that looks like a number keeps its digits, and is a number for a schema of one', async () => {
    expect(await fromQueue('1.50', z.coerce.string())).toBe('1.50');
    expect(await fromQueue('12345678901234567891', z.coerce.bigint())).toBe(12345678901234567891n);
    expect(await fromQueue('1.50', z.number())).toBe(1.5);
  });

  test('that is a bad object does not pass for text', async () => {
    for (const schema of [v.union([Order, v.string()]), z.union([z.object({ sku: z.string() }), z.string()])]) {
      expect(await fromQueue('{"sku":1}', schema)).toContain('INVALID_EVENT');
    }
  });

  test('that is broken JSON is called that', async () => {
    expect(await fromQueue('{"sku":"beans"', Order)).toMatch(/is no valid JSON\.$/);
  });

  test('is unzipped, within a limit, and never garbled', async () => {
    expect(await fromKinesis(gzipSync(ORDER))).toEqual(VALID);
    expect(await fromKinesis(gzipSync(Buffer.alloc(33 * 2 ** 20)))).toContain('more than 32 MB');
    expect(await fromKinesis(Buffer.from('{"sku":"café"}', 'latin1'))).toContain('no UTF-8 text');
  });

  test("of a table's stream is the newest image that it has, as plain values", async () => {
    const Keys = { id: { S: 'key' } };
    const OldImage = { id: { S: 'old' } };
    const NewImage = {
      id: { S: '' },
      large: { N: '9007199254740993' },
      list: { L: [{ N: '1.5' }, { BOOL: false }, { NULL: true }, { M: { bytes: { B: 'AP8=' } } }] },
      sizes: { NS: ['1', '2'] },
    };
    expect(await fromTable({ Keys, OldImage, NewImage })).toEqual({
      id: '',
      large: 9007199254740993n,
      list: [1.5, false, null, { bytes: new Uint8Array([0, 255]) }],
      sizes: new Set([1, 2]),
    });
    expect(await fromTable({ Keys, OldImage })).toEqual({ id: 'old' });
    expect(await fromTable({ Keys })).toEqual({ id: 'key' });
  });
});

describe('the error', () => {
  const complaintsOf = async (value, schema) => (await fromQueue(JSON.stringify(value), schema)).split('\n  ').slice(1);

  test('names each field, and says what was expected', async () => {
    const order = { lines: [{ quantity: 'two' }] };
    const inValibot = v.object({ id: v.string(), lines: v.array(v.object({ quantity: v.number() })) });
    const inZod = z.object({ id: z.string(), lines: z.array(z.object({ quantity: z.number() })) });
    for (const schema of [inValibot, inZod]) {
      expect(await complaintsOf(order, schema)).toEqual([
        'id: It is missing',
        expect.stringMatching(/^lines\[0]\.quantity: .*xpected number$/),
      ]);
    }
  });

  test.each([
    { how: "valibot's own message", field: v.pipe(v.string(), v.email()) },
    { how: 'a choice', field: v.picklist(['a', 'b']) },
    {
      how: 'a custom message',
      field: v.custom(
        () => false,
        ({ input }) => `Who is ${JSON.stringify(input)}?`,
      ),
    },
    {
      how: 'a message about the changed text',
      field: v.pipe(
        v.string(),
        v.trim(),
        v.toUpperCase(),
        v.email(({ input }) => `${input} is no address`),
      ),
    },
  ])('does not quote the value through $how', async ({ field }) => {
    const [line] = await complaintsOf({ name: ' Zoë "Quill"\nMarsh ' }, v.object({ name: field }));
    expect(line).toMatch(/^name: \w/);
    expect(line).not.toMatch(/zoë|quill|marsh/i);
  });

  test.each([
    { how: 'what a schema throws', schema: v.object({ card: v.pipe(v.string(), v.transform(BigInt)) }) },
    {
      how: 'a message about another field',
      schema: z
        .object({ card: z.string() })
        .superRefine(({ card }, issues) => issues.addIssue({ path: ['pin'], message: card })),
    },
    {
      how: 'a message about its digits',
      schema: v.object({
        card: v.pipe(
          v.string(),
          v.transform((card) => card.replaceAll(' ', '')),
          v.check(
            () => false,
            ({ input }) => `Bad card ${input}`,
          ),
        ),
      }),
    },
  ])('does not quote the value through $how', async ({ schema }) => {
    const message = await fromQueue('{"card":"4111 2222"}', schema);
    expect(message).toContain('INVALID_EVENT');
    expect(message).not.toContain('4111');
  });

  test('keeps a message that quotes nothing', async () => {
    const schema = v.object({ left: v.pipe(v.number(), v.minValue(1, 'The order was shipped: 0 are left')) });
    expect(await complaintsOf({ left: 0 }, schema)).toEqual(['left: The order was shipped: 0 are left']);
  });

  test('follows a schema into the JSON that it parses', async () => {
    const inText = v.pipe(v.string(), v.parseJson(), Order);
    expect(await complaintsOf({ body: '{"sku":7}' }, v.object({ body: inText }))).toEqual([
      'body.sku: Invalid type: Expected string',
    ]);
    expect(await complaintsOf({ sku: 7 }, inText)).toEqual(['sku: Invalid type: Expected string']);
  });

  test('points to unwrap if the schema is for the envelope', async () => {
    expect(await fromQueue(eventBridge(ORDER), v.object({ detail: Order }))).toContain('set unwrap to false');
  });

  test("is short, and a sender's key cannot forge a line", async () => {
    const counts = Object.fromEntries(Array.from({ length: 50 }, (_, at) => [`\n  ${at}`, 'x']));
    const lines = await complaintsOf(counts, v.record(v.string(), v.number()));
    expect(lines.length).toBe(11);
    expect(lines.at(-1)).toBe('And 40 more.');
  });
});

test('a bundle loads the code for this only if a handler has a schema, and then during init', async () => {
  const main = (options) => `import { createContext } from 'beanboot';
    import { lambdaHandler } from 'beanboot/lambda';
    await lambdaHandler(createContext(), [], () => {}, ${options}).ready;`;
  const cwd = project({ 'with.js': main(`{ schema: { '~standard': { validate() {} } } }`), 'without.js': main('{}') });
  await beanboot(['build', 'with.js', 'without.js'], { cwd });
  const chunks = join(cwd, 'dist/chunks');
  for (const name of readdirSync(chunks)) {
    if (readFileSync(join(chunks, name), 'utf8').includes('TopicArn'))
      appendFileSync(join(chunks, name), 'console.log("loaded")');
  }
  expect(await node(['dist/with.mjs'], { cwd })).toMatchObject({ code: 0, stdout: 'loaded\n' });
  expect(await node(['dist/without.mjs'], { cwd })).toMatchObject({ code: 0, stdout: '' });
});

describe('a record that middleware has parsed already', () => {
  const withData = (data, schema) => outcomeOf(kinesisHandler, { kinesis: { sequenceNumber: '1', data } }, { schema });

  test('gives its body, also out of an envelope', async () => {
    const Message = JSON.parse(ORDER);
    expect(await fromQueue(Message, Order)).toEqual(VALID);
    expect(await fromQueue({ Type: 'Notification', TopicArn: 'arn', Message }, Order)).toEqual(VALID);
  });

  test('gives its data', async () => {
    expect(await withData(JSON.parse(ORDER), Order)).toEqual(VALID);
    expect(await withData('two words', v.string())).toBe('two words');
  });

  test('gives its item, even if an attribute looks like one with a type', async () => {
    const NewImage = { id: 'a', quantity: 2, sizes: { S: 'small' }, gone: null };
    expect(await fromTable({ NewImage })).toEqual(NewImage);
  });
});

test('a record that the Kinesis Producer Library has aggregated is refused by that name', async () => {
  expect(await fromKinesis(Buffer.from('f3899ac20a036b6579', 'hex'))).toContain('It is aggregated');
});

test('a payload that nests too deeply for its schema says so, and for any other is refused as usual', async () => {
  const Tree = z.lazy(() => z.array(Tree));
  const deep = '['.repeat(50_000) + ']'.repeat(50_000);
  expect(await fromQueue(deep, Tree)).toContain('nests too deeply');
  expect(await fromQueue(`{"sku":${deep}}`, z.object({ sku: z.string() }))).toMatch(/sku: .*expected string/);
});

test('a secret in a long key is masked before the key is cut short', async () => {
  const token = `tok-${'9f8e7d6c5b'.repeat(7)}`;
  const context = createContext({ sources: [{ name: 'vault', secret: true, load: () => ({ token }) }] });
  const handler = lambdaHandler(context, [], () => {}, { schema: z.record(z.string(), z.number()) });
  expect((await failureOf(invoke(handler, { [token]: true }))).message).toMatch(/\["\*{6}"\]: /);
});

test('a large payload is refused in a heap that has little more room than it takes', async () => {
  const main = `import { createContext } from 'beanboot'; import { lambdaHandler } from 'beanboot/lambda';
    const schema = { '~standard': { validate: () => ({ issues: [{ message: 'No' }] }) } };
    const event = Array.from({ length: 600_000 }, (_, x) => ({ x }));
    await lambdaHandler(createContext(), [], () => {}, { schema })(event, {}).catch(({ code }) => console.log(code));`;
  const { stdout } = await node(['--max-old-space-size=48', 'main.js'], { cwd: project({ 'main.js': main }) });
  expect(stdout).toBe('INVALID_EVENT\n');
});

test("what middy's normalizer makes of a deletion, of plain words and of bytes is read right, or refused", async () => {
  const withData = (data) =>
    outcomeOf(kinesisHandler, { kinesis: { sequenceNumber: '1', data } }, { schema: v.string() });
  expect(await fromTable({ Keys: { id: 'a' }, NewImage: {}, OldImage: { id: 'a', n: 1 } })).toEqual({ id: 'a', n: 1 });
  for (const text of ['hello', 'ORDER-12345', 'AAAA\n']) expect(await withData(text)).toBe(text);
  expect(await withData(String(Buffer.from('f3899ac20a', 'hex')))).toContain('middleware has garbled it');
});

test('a body that is cut off inside JSON within JSON is refused', async () => {
  expect(await fromQueue(`{"payload":"${'\\"'.repeat(400_000)}`, Order)).toContain('no valid JSON');
});
