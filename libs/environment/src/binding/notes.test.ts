import { createContext, onProperty, prop, properties } from 'beanboot';
import { configFiles } from 'beanboot/boot';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { failureOf } from '@test/failure';
import { folder } from '@test/project';

let warned;
beforeEach(() => {
  warned = [];
  const spy = vi.spyOn(console, 'warn').mockImplementation((line) => warned.push(line));
  return () => spy.mockRestore();
});

function contextWith({ yaml, ...options }) {
  const sources = yaml ? [configFiles({ root: folder({ 'application.yaml': yaml }) })] : [];
  return createContext({ env: {}, sources, ...options });
}

async function bound(shape, options) {
  const context = contextWith(options);
  const Settings = properties('app', shape);
  context.bean().factory([Settings], () => 1);
  return { value: await context.resolve(Settings), notes: (await context.report()).notes };
}

const limits = prop.map({ limit: prop.integer().default(0) });

describe('a map', () => {
  test.each([
    {
      situation: 'a dashed entry from a variable',
      v: limits,
      options: { env: { APP_V_EU_WEST_LIMIT: '4' } },
      expected: { 'eu-west': { limit: 4 } },
    },
    {
      situation: 'entries from variables that start alike',
      v: limits,
      options: { env: { APP_V_EU_LIMIT: '1', APP_V_EU_WEST_LIMIT: '4' } },
      expected: { eu: { limit: 1 }, 'eu-west': { limit: 4 } },
    },
    {
      situation: 'a dotted entry',
      v: limits,
      options: { yaml: 'app.v:\n  a.example.com:\n    limit: 4' },
      expected: { 'a.example.com': { limit: 4 } },
    },
    {
      situation: 'a variable for a dotted entry',
      v: limits,
      options: { yaml: 'app.v.a.test.limit: 1', env: { APP_V_A_TEST_LIMIT: '4' } },
      expected: { 'a.test': { limit: 4 } },
    },
    {
      situation: 'entries with all defaults',
      v: limits,
      options: { yaml: 'app.v: { a: {}, b.c: }' },
      expected: { a: { limit: 0 }, 'b.c': { limit: 0 } },
    },
    {
      situation: 'a dotted list',
      v: prop.map(prop.list(prop.integer())),
      options: { yaml: 'app.v: { a.b: [1, 2] }' },
      expected: { 'a.b': [1, 2] },
    },
    {
      situation: 'names that only punctuation tells apart',
      v: prop.map(prop.integer()),
      options: { properties: { app: { v: { 'a/b': 1, ab: 2, '*': 3 } } } },
      expected: { 'a/b': 1, ab: 2, '*': 3 },
    },
  ])('binds $situation', async ({ v, options, expected }) => {
    expect(await bound({ v }, options)).toEqual({ value: { v: expected }, notes: undefined });
  });

  test.each([
    { situation: 'a value', headersExtra: prop.string(), env: { APP_HEADERS_EXTRA: 'x' }, expected: 'x' },
    {
      situation: 'a group',
      headersExtra: { size: prop.string() },
      env: { APP_HEADERS_EXTRA_SIZE: 'x' },
      expected: { size: 'x' },
    },
    { situation: 'a map', headersExtra: prop.map(), env: { APP_HEADERS_EXTRA_A: 'x' }, expected: { a: 'x' } },
  ])('leaves the variable of a sibling that is $situation', async ({ headersExtra, env, expected }) => {
    const { value } = await bound({ headers: prop.map(), headersExtra }, { env: { ...env, APP_HEADERS_OWN: 'y' } });
    expect(value).toEqual({ headers: { own: 'y' }, headersExtra: expected });
  });

  test('leaves the variable of another binding', async () => {
    const context = contextWith({ env: { APP_DB_POOL_SIZE: '4' } });
    context.bean().factory([properties('app.db-pool', { size: prop.integer() })], () => 1);
    expect(await context.resolve(properties('app', { db: prop.map() }))).toEqual({ db: {} });
  });
});

describe('a value that is not bound as it was given', () => {
  const text = prop.string().default('default');

  test.each([
    {
      situation: 'text for a map',
      v: prop.map(),
      options: { env: { APP_V: '{"a":4}' } },
      message: /variable APP_V is not used.*keys of its own/,
    },
    {
      situation: 'text for a group',
      v: { a: text },
      options: { properties: { 'app.v': 5 } },
      message: /app.v \(properties\) is not used/,
    },
    {
      situation: 'text for an entry',
      v: limits,
      options: { env: { APP_V_A: '4' } },
      message: /variable APP_V_A is not used/,
    },
    {
      situation: 'a list for text',
      v: text,
      options: { yaml: 'app.v: [a, b]' },
      message: /app.v\[0\] \(application.yaml:1\) is not used.*one value/,
    },
    {
      situation: 'an object for a list',
      v: prop.list(text).optional(),
      options: { properties: { 'app.v.a': 1 } },
      message: /takes a list/,
    },
    {
      situation: 'a key that an entry lacks',
      v: limits,
      options: { env: { APP_V_A_LIMT: '4' } },
      message: /APP_V_A_LIMT is not used/,
    },
    {
      situation: 'a name that loses its punctuation',
      v: prop.map(),
      options: { yaml: 'app.v: { /api: 1 }' },
      message: /named api.*"\[\/api\]"/,
    },
    {
      situation: 'a key that is there twice',
      v: { maxSize: text },
      options: { yaml: 'app.v:\n  max-size: 1\n  maxSize: 2' },
      message: /yaml:2.*same key/,
    },
    {
      situation: 'a slip in a key',
      v: { timeout: text },
      options: { yaml: 'app.v.timeuot: 1' },
      message: /Did you mean app.v.timeout/,
    },
    {
      situation: 'a slip in a variable',
      v: { timeout: text },
      options: { env: { APP_V_TIMEOUTT: '1' } },
      message: /Did you mean app.v.timeout/,
    },
    {
      situation: 'a slip in an argument',
      v: { timeout: text },
      options: { args: ['--app.v.timeot=1'] },
      message: /Did you mean app.v.timeout/,
    },
    {
      situation: 'a slip in an entry',
      v: prop.map({ limit: text, retry: { limit: text } }),
      options: { yaml: 'app.v.a.retyr.limit: 1' },
      message: /app.v.a.retry.limit/,
    },
    { situation: 'a list for a map', v: prop.map(), options: { yaml: 'app.v: [a]' }, message: /is a map and no list/ },
    {
      situation: 'an empty entry that lacks a key',
      v: prop.map({ a: prop.string() }),
      options: { yaml: 'app.v.b: {}' },
      message: /app.v.b .* is left out/,
    },
    {
      situation: 'two variables for one key',
      v: { maxSize: text },
      options: { env: { APP_V_MAX_SIZE: '1', APP_V_MAXSIZE: '2' } },
      message: /same key/,
    },
    {
      situation: 'a placeholder that a secret keeps',
      v: text.secret(),
      options: { env: { APP_V: 'Bearer ${RAW:dev}' } },
      message: /stays as text/,
    },
    {
      situation: 'a slip in the prefix',
      v: { timeout: text },
      options: { yaml: 'ap.v.timeout: 1' },
      message: /Did you mean app.v.timeout/,
    },
    {
      situation: 'a blank variable',
      v: prop.boolean().default(false),
      options: { yaml: 'app.v: true', env: { APP_V: ' ' } },
      message: /APP_V is blank.*yaml:1/,
    },
    {
      situation: 'a blank variable for a list',
      v: prop.list(text),
      options: { yaml: 'app.v: [a]', env: { APP_V: '' } },
      message: /APP_V is blank/,
    },
    {
      situation: 'a blank variable in a placeholder',
      v: text,
      options: { yaml: 'app.v: ${V:a}', env: { V: '' } },
      message: /variable V is blank/,
    },
  ])('is logged once by the start, and noted: $situation', async ({ v, options, message }) => {
    const { notes } = await bound({ v }, options);
    expect(warned).toEqual([expect.stringMatching(message)]);
    expect(notes).toContainEqual(expect.stringMatching(message));
  });

  test.each([
    { situation: 'an unknown key that is like no other', v: { port: text }, options: { yaml: 'app.v.host: a' } },
    { situation: "a variable that only starts like a key's", v: text, options: { env: { APP_V_HOME: 'a' } } },
    { situation: "Kubernetes' variables", v: text, options: { env: { APP_V_6379_TCP_PORT: '1' } } },
    { situation: 'a blank variable that clears nothing', v: text, options: { yaml: 'app.v: ${V:}', env: { V: '' } } },
    {
      situation: 'a list that a variable replaces with text',
      v: text,
      options: { yaml: 'app.v: [a]', env: { APP_V: 'b' } },
    },
  ])('is not logged for $situation', async ({ v, options }) => {
    await bound({ v }, options);
    expect(warned).toEqual([]);
  });

  test('is logged once, however often the start is tried', async () => {
    const context = contextWith({ env: { APP_V: 'text' } });
    context.bean().factory([properties('app', { v: prop.map() })], () => Promise.reject(new Error('down')));
    for (let attempt = 0; attempt < 2; attempt++) await failureOf(context.refresh());
    expect(warned).toHaveLength(1);
  });

  test('is logged if it is bound after the start', async () => {
    await contextWith({ env: { APP_V: 'text' } }).resolve(properties('app', { v: prop.map() }));
    expect(warned).toHaveLength(1);
  });
});

test('a blank variable is named where a setting is required, and where a condition asks', async () => {
  const context = contextWith({ env: { APP_V: '' } });
  context.bean().when(onProperty('app.v')).value(1);
  const error = await failureOf(context.resolve(properties('app', { v: prop.integer() })));
  expect(error.message).toContain('The variable APP_V is blank.');
  expect((await context.report()).beans[0].outcomes[0].message).toContain('blank (variable APP_V)');
});

test('a whole number may be written with a point, unless that could mark thousands', async () => {
  const shape = { v: prop.integer() };
  expect((await bound(shape, { env: { APP_V: '100.0' } })).value.v).toBe(100);
  for (const APP_V of ['100.5', '1.000'])
    expect((await failureOf(bound(shape, { env: { APP_V } }))).code).toBe('INVALID_PROPERTY');
});

test("a key in each of a map's entries is compared with the keys of that entry alone", async () => {
  const tenants = Array.from({ length: 2000 }, (_, at) => `  t${at}: { limit: 1, limt: 2 }`);
  const { notes } = await bound({ v: limits }, { yaml: ['app.v:', ...tenants].join('\n') });
  expect(notes).toHaveLength(2000);
  expect(notes.at(-1)).toContain('app.v.t1999.limt (application.yaml:2001). Did you mean app.v.t1999.limit?');
});
