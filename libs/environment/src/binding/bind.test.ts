import { inspect } from 'node:util';
import { bind, createContext, formatReport, onProperty, prop, properties, token } from 'beanboot';
import fc from 'fast-check';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { failureOf } from '@test/failure';
import { tally } from '@test/tables';

const User = token('user');

function contextFor(shape, options, prefix = 'app') {
  const context = createContext({ env: {}, ...options });
  context.bean(User).factory([properties(prefix, shape)], (settings) => settings);
  return context;
}
const bound = (...args) => contextFor(...args).resolve(User);

test('settings are converted, defaulted, nested and frozen', async () => {
  const settings = await bound(
    {
      table: prop.string().optional(),
      timeout: prop.duration().default('5s'),
      retry: { maxAttempts: prop.integer().default(3), factor: prop.number() },
      on: prop.boolean(),
      level: prop.oneOf('very-low', 'off'),
      mode: prop.oneOf('on', 'off'),
      home: prop.url(),
      regions: prop.list(prop.string()).default('a,b'),
      size: prop.dataSize().default(7),
    },
    {
      env: {
        APP_RETRY_FACTOR: '1.5',
        APP_RETRY_MAX_ATTEMPTS: ' ',
        APP_ON: 'Yes',
        APP_LEVEL: 'VERY_LOW',
        APP_MODE: 'false',
        APP_HOME: 'https://a.test/x',
      },
    },
  );
  expect(settings).toEqual({
    timeout: 5000,
    retry: { maxAttempts: 3, factor: 1.5 },
    on: true,
    level: 'very-low',
    mode: 'off',
    home: 'https://a.test/x',
    regions: ['a', 'b'],
    size: 7,
  });
  expect([settings, settings.retry, settings.regions].every(Object.isFrozen)).toBe(true);
});

test('a settings type is bound once, and can be overridden like any type', async () => {
  const Settings = properties('app', { port: prop.integer() });
  const context = createContext({ properties: { 'app.port': 1 } });
  context.bean(User).factory([Settings], (it) => it);
  expect(await context.resolve(User)).toBe(context.get(Settings));
  expect(await bind(Settings, context.environment)).toEqual({ port: 1 });

  const overridden = createContext();
  overridden.override(Settings).value({ port: 2 });
  expect(await overridden.resolve(Settings)).toEqual({ port: 2 });
});

test('every bad key is listed at once with its value and origin, before any factory runs', async () => {
  const context = contextFor(
    { port: prop.integer(), enabled: prop.boolean(), host: prop.url() },
    { env: { PORT: '80x', ENABLED: 'flase' } },
    '',
  );
  let ran = false;
  context.bean().factory(() => (ran = true));
  const error = await failureOf(context.refresh());
  expect(error.problems.map(({ code }) => code)).toEqual(Array(3).fill('INVALID_PROPERTY'));
  expect(error.message).toMatch(
    /port is "80x" \(variable PORT\)[^]*enabled is "flase" \(variable ENABLED\)[^]*host is not set.*Set HOST/,
  );
  expect(ran).toBe(false);
});

test.each([
  { kind: 'integer', value: '1.5' },
  { kind: 'integer', value: '12345678901234567890' },
  { kind: 'integer', value: '1e3' },
  { kind: 'number', value: '1,5' },
  { kind: 'number', value: 'Infinity' },
  { kind: 'url', value: 'localhost:80' },
  { kind: 'duration', value: '1m1m' },
  { kind: 'duration', value: 'P1M' },
  { kind: 'duration', value: '5 parsecs' },
])('the $kind $value is refused', async ({ kind, value }) => {
  expect((await failureOf(bound({ value: prop[kind]() }, { properties: { app: { value } } }))).code).toBe(
    'INVALID_PROPERTY',
  );
});

test('a skipped bean demands no setting', async () => {
  const context = createContext({ env: {} });
  context
    .bean(User)
    .when(onProperty('absent'))
    .factory([properties('app', { needed: prop.string() })], () => 1);
  expect((await context.report()).problems).toEqual([]);
});

test('a list comes whole from the highest source that has any of it', async () => {
  const shape = {
    servers: prop.list({
      host: prop.string(),
      maxPort: prop.integer().default(1),
      tags: prop.list(prop.string()).default([]),
    }),
  };
  const defaults = { app: { servers: [{ host: 'a', 'max-port': 5, tags: ['x', 'y,z'] }, { host: 'b' }] } };
  expect((await bound(shape, { defaults })).servers).toEqual([
    { host: 'a', maxPort: 5, tags: ['x', 'y,z'] },
    { host: 'b', maxPort: 1, tags: [] },
  ]);
  const env = { APP_SERVERS_0_HOST: 'c', APP_SERVERS_0_MAX_PORT: '9' };
  expect((await bound(shape, { defaults, env })).servers).toEqual([{ host: 'c', maxPort: 9, tags: [] }]);
  expect((await failureOf(bound(shape, { env: { APP_SERVERS: 'a,b' } }))).message).toContain('Expected an object');
});

test('the items of a comma-separated list are expanded once', async () => {
  const properties = { 'app.list': '${a}, \\${a}', a: '1,2' };
  expect((await bound({ list: prop.list(prop.string()) }, { properties })).list).toEqual(['1', '2', '${a}']);
});

test('maps merge across sources, keep the spelling of keys, and take overrides from variables', async () => {
  const shape = {
    limits: prop.map(prop.integer()).default({ base: 0 }),
    pools: prop.map({ maxSize: prop.integer(), name: prop.string().default('n') }),
    none: prop.map(prop.string()),
  };
  const settings = await bound(shape, {
    defaults: {
      app: {
        limits: { 'Big-One': 1, 'a.b': 2, '[/x/y]': 3, 'c/d': 4 },
        pools: { 'read-only': { maxSize: 1, name: 'ro' } },
      },
    },
    env: {
      APP_LIMITS_BIG_ONE: '10',
      APP_LIMITS_NEW: '11',
      APP_POOLS_READ_ONLY_MAX_SIZE: '12',
      APP_POOLS_EXTRA_MAXSIZE: '13',
    },
  });
  expect(settings).toEqual({
    limits: { base: 0, 'Big-One': 10, 'a.b': 2, '/x/y': 3, cd: 4, new: 11 },
    pools: { 'read-only': { maxSize: 12, name: 'ro' }, extra: { maxSize: 13, name: 'n' } },
    none: {},
  });
});

test('a key named __proto__ pollutes nothing', async () => {
  const json =
    '{"app":{"flat":{"__proto__":"x"},"deep":{"__proto__":{"polluted":"x"},"constructor":{"prototype":{"polluted":"x"}}}}}';
  const { flat, deep } = await bound(
    { flat: prop.map(prop.string()), deep: prop.map() },
    { env: { BEANBOOT_APPLICATION_JSON: json } },
  );
  expect({}.polluted).toBe(undefined);
  expect(deep.polluted).toBe(undefined);
  expect(Object.keys(flat)).toEqual(['__proto__']);
  expect(Object.keys(deep).sort()).toEqual(['__proto__', 'constructor']);
});

test('zod and valibot schemas are leaves that get text, async ones too', async () => {
  const shape = {
    email: z.email(),
    port: z.coerce.number().default(80),
    code: v.pipe(v.string(), v.toUpperCase()),
    slow: v.pipeAsync(
      v.string(),
      v.checkAsync(async (it) => it === 'ok', 'Not ok'),
    ),
  };
  expect(await bound(shape, { properties: { app: { email: 'a@b.test', code: 'x', slow: 'ok' } } })).toEqual({
    email: 'a@b.test',
    port: 80,
    code: 'X',
    slow: 'ok',
  });
  const error = await failureOf(bound(shape, { properties: { app: { email: 'nope', slow: 'no' } } }));
  expect(error.message).toMatch(
    /app.email is "nope".*Invalid email[^]*app.code is not set[^]*app.slow is "no".*Not ok/,
  );
});

test('a secret appears in no error or report', async () => {
  const shape = {
    marked: prop.integer().secret(),
    apiKey: prop.integer(),
    fromVault: prop.integer(),
    derived: prop.integer(),
    url: prop.integer(),
    schema: prop.schema(v.pipe(v.string(), v.email())).secret(),
    list: prop.list(prop.integer()).secret(),
    broken: prop.string().secret(),
  };
  const app = {
    marked: 'S3CR-1',
    apiKey: 'S3CR-2',
    derived: 'x${pin}',
    url: 'db://me:S3CR-4@host',
    schema: 'S3CR-5',
    list: 'S3CR-6,S3CR-7',
    broken: 'a${S3CR}',
  };
  const sources = [{ name: 'vault', secret: true, load: () => ({ 'app.from-vault': 'S3CR-3', pin: 'S3' }) }];
  const context = contextFor(shape, { properties: { app }, sources });
  const error = await failureOf(context.refresh());
  expect(error.problems).toHaveLength(9);
  expect(inspect(error, { depth: 9 }) + formatReport(await context.report())).not.toContain('S3');
});

test('a secret that a factory gives away is masked, and its cause left off', async () => {
  const context = createContext({ env: { APP_DSN: 'S3CR-ET' } });
  context.bean(User).factory([properties('app', { dsn: prop.string().secret() })], ({ dsn }) => {
    throw new Error('no route', { cause: new Error(`tried ${dsn}`) });
  });
  const error = await failureOf(context.refresh());
  expect(error.message).toContain('no route, caused by: tried ******');
  expect(inspect(error, { depth: 9 })).not.toContain('S3CR');
});

test('any text converts to a finite value or is refused', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'0123456789.,+-eExPTpthmsdwKMBib ') });
  const kinds = ['integer', 'number', 'duration', 'dataSize'];
  const outcomes = tally();
  await fc.assert(
    fc.asyncProperty(text, fc.constantFrom(...kinds), async (value, kind) => {
      const result = await bound({ value: prop[kind]().default(0) }, { properties: { app: { value } } }).catch(
        (error) => error,
      );
      expect(Number.isFinite(result.value) || result.code === 'INVALID_PROPERTY').toBe(true);
      if (value.trim()) outcomes.count(Number.isFinite(result.value));
    }),
    { seed: 4, numRuns: 1500 },
  );
  outcomes.expectBoth(50);
});

test.each([
  { kind: 'integer', unit: '', factor: 1 },
  { kind: 'number', unit: 'e2', factor: 100 },
  { kind: 'duration', unit: 'm', factor: 60_000 },
  { kind: 'dataSize', unit: 'KB', factor: 1024 },
])('any whole amount converts exactly as a $kind', ({ kind, unit, factor }) =>
  fc.assert(
    fc.asyncProperty(fc.integer({ min: -1e5, max: 1e5 }), async (amount) => {
      const properties = { app: { value: `${amount}${unit}` } };
      expect(await bound({ value: prop[kind]() }, { properties })).toEqual({ value: amount * factor });
    }),
    { seed: 4, numRuns: 100 },
  ),
);

test('text as the default of a map is refused', () => {
  expect(() => prop.map(prop.string()).default('ab')).toThrow('Give it an object');
});
