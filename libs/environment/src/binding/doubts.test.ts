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
    ['a dashed entry from a variable', limits, { env: { APP_V_EU_WEST_LIMIT: '4' } }, { 'eu-west': { limit: 4 } }],
    [
      'entries from variables that start alike',
      limits,
      { env: { APP_V_EU_LIMIT: '1', APP_V_EU_WEST_LIMIT: '4' } },
      { eu: { limit: 1 }, 'eu-west': { limit: 4 } },
    ],
    ['a dotted entry', limits, { yaml: 'app.v:\n  a.example.com:\n    limit: 4' }, { 'a.example.com': { limit: 4 } }],
    [
      'a variable for a dotted entry',
      limits,
      { yaml: 'app.v.a.test.limit: 1', env: { APP_V_A_TEST_LIMIT: '4' } },
      { 'a.test': { limit: 4 } },
    ],
    ['entries with all defaults', limits, { yaml: 'app.v: { a: {}, b.c: }' }, { a: { limit: 0 }, 'b.c': { limit: 0 } }],
    ['a dotted list', prop.map(prop.list(prop.integer())), { yaml: 'app.v: { a.b: [1, 2] }' }, { 'a.b': [1, 2] }],
    [
      'names that only punctuation tells apart',
      prop.map(prop.integer()),
      { properties: { app: { v: { 'a/b': 1, ab: 2, '*': 3 } } } },
      { 'a/b': 1, ab: 2, '*': 3 },
    ],
  ])('binds %s', async (_, v, options, expected) => {
    expect(await bound({ v }, options)).toEqual({ value: { v: expected }, notes: undefined });
  });

  test.each([
    ['a value', prop.string(), { APP_HEADERS_EXTRA: 'x' }, 'x'],
    ['a group', { size: prop.string() }, { APP_HEADERS_EXTRA_SIZE: 'x' }, { size: 'x' }],
    ['a map', prop.map(), { APP_HEADERS_EXTRA_A: 'x' }, { a: 'x' }],
  ])('leaves the variable of a sibling that is %s', async (_, headersExtra, env, expected) => {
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
    ['text for a map', prop.map(), { env: { APP_V: '{"a":4}' } }, /variable APP_V is not used.*keys of its own/],
    ['text for a group', { a: text }, { properties: { 'app.v': 5 } }, /app.v \(properties\) is not used/],
    ['text for an entry', limits, { env: { APP_V_A: '4' } }, /variable APP_V_A is not used/],
    ['a list for text', text, { yaml: 'app.v: [a, b]' }, /app.v\[0\] \(application.yaml:1\) is not used.*one value/],
    ['an object for a list', prop.list(text).optional(), { properties: { 'app.v.a': 1 } }, /takes a list/],
    ['a key that an entry lacks', limits, { env: { APP_V_A_LIMT: '4' } }, /APP_V_A_LIMT is not used/],
    ['a name that loses its punctuation', prop.map(), { yaml: 'app.v: { /api: 1 }' }, /named api.*"\[\/api\]"/],
    [
      'a key that is there twice',
      { maxSize: text },
      { yaml: 'app.v:\n  max-size: 1\n  maxSize: 2' },
      /yaml:2.*same key/,
    ],
    ['a slip in a key', { timeout: text }, { yaml: 'app.v.timeuot: 1' }, /Did you mean app.v.timeout/],
    ['a slip in a variable', { timeout: text }, { env: { APP_V_TIMEOUTT: '1' } }, /Did you mean app.v.timeout/],
    ['a slip in an argument', { timeout: text }, { args: ['--app.v.timeot=1'] }, /Did you mean app.v.timeout/],
    [
      'a slip in an entry',
      prop.map({ limit: text, retry: { limit: text } }),
      { yaml: 'app.v.a.retyr.limit: 1' },
      /app.v.a.retry.limit/,
    ],
    ['a list for a map', prop.map(), { yaml: 'app.v: [a]' }, /is a map and no list/],
    [
      'an empty entry that lacks a key',
      prop.map({ a: prop.string() }),
      { yaml: 'app.v.b: {}' },
      /app.v.b .* is left out/,
    ],
    ['two variables for one key', { maxSize: text }, { env: { APP_V_MAX_SIZE: '1', APP_V_MAXSIZE: '2' } }, /same key/],
    ['a placeholder that a secret keeps', text.secret(), { env: { APP_V: 'Bearer ${RAW:dev}' } }, /stays as text/],
    ['a slip in the prefix', { timeout: text }, { yaml: 'ap.v.timeout: 1' }, /Did you mean app.v.timeout/],
    [
      'a blank variable',
      prop.boolean().default(false),
      { yaml: 'app.v: true', env: { APP_V: ' ' } },
      /APP_V is blank.*yaml:1/,
    ],
    ['a blank variable for a list', prop.list(text), { yaml: 'app.v: [a]', env: { APP_V: '' } }, /APP_V is blank/],
    ['a blank variable in a placeholder', text, { yaml: 'app.v: ${V:a}', env: { V: '' } }, /variable V is blank/],
  ])('is logged once by the start, and noted: %s', async (_, v, options, message) => {
    const { notes } = await bound({ v }, options);
    expect(warned).toEqual([expect.stringMatching(message)]);
    expect(notes).toContainEqual(expect.stringMatching(message));
  });

  test.each([
    ['an unknown key that is like no other', { port: text }, { yaml: 'app.v.host: a' }],
    ["a variable that only starts like a key's", text, { env: { APP_V_HOME: 'a' } }],
    ["Kubernetes' variables", text, { env: { APP_V_6379_TCP_PORT: '1' } }],
    ['a blank variable that clears nothing', text, { yaml: 'app.v: ${V:}', env: { V: '' } }],
    ['a list that a variable replaces with text', text, { yaml: 'app.v: [a]', env: { APP_V: 'b' } }],
  ])('is not logged for %s', async (_, v, options) => {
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
