import { inspect } from 'node:util';
import { activeProfiles, BeanbootError, configuration, createContext, onProperty, token } from 'beanboot';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { failureOf, gate } from '@test/failure';
import { expectAnswers, expectSettings, tally } from '@test/tables';

async function environmentOf(options, ...imports) {
  const context = createContext({ env: {}, ...options }).import(imports);
  await context.refresh();
  return context.environment;
}
const source = (name, values, more) => ({ name, load: () => values, ...more });

test('each source beats those beneath it, and says where a value came from', async () => {
  const from = (first, value) =>
    Object.fromEntries([...'abcdefgh'].slice(0, 'abcdefgh'.indexOf(first) + 1).map((key) => [key, value]));
  const environment = await environmentOf(
    {
      properties: from('a', 1),
      args: ['--a=2', '--b=2'],
      env: { BEANBOOT_APPLICATION_JSON: JSON.stringify(from('c', 3)), A: '4', B: '4', C: '4', D: '4' },
      sources: [source('earlier', from('f', 6)), source('later', from('e', 5))],
      defaults: from('h', 8),
    },
    configuration('c')
      .sources(source('attached', from('g', 7)))
      .define(),
  );
  expectSettings(environment, { a: '1', b: '2', c: '3', d: '4', e: '5', f: '6', g: '7', h: '8' });
  expectAnswers((key) => environment.origin(key), {
    a: 'properties',
    b: 'argument --b',
    c: 'variable BEANBOOT_APPLICATION_JSON',
    d: 'variable D',
    e: 'later',
    f: 'earlier',
    g: 'attached',
    h: 'defaults',
    unset: undefined,
  });
});

test('a key is found in any spelling', async () => {
  const environment = await environmentOf({
    properties: { app: { max_size: 1 } },
    env: { ORDERS_API_KEY_ID: 'k', DATABASE_URL: 'u', app_x: 'low', APP_X: 'up' },
  });
  expectSettings(environment, { 'app.maxSize': '1', 'app.max-size': '1', 'APP.MAXSIZE': '1' });
  expectSettings(environment, { 'orders.apiKeyId': 'k', 'orders.APIKeyId': 'k', 'app.x': 'up' });
  expect(environment.expand('${DATABASE_URL} ${database.url}')).toBe('u u');
});

test('a default is not mistaken for part of a key', async () => {
  expect((await environmentOf({ properties: { port80: 'wrong' } })).expand('${port:80}')).toBe('80');
});

test('a prefix limits which variables count', async () => {
  const environment = await environmentOf({ envPrefix: 'shop', env: { SHOP_PORT: '1', HOST: 'h' } });
  expect(environment.get('port')).toBe('1');
  expect(environment.origin('port')).toBe('variable SHOP_PORT');
  expect(environment.get('host')).toBe(undefined);
});

test('arguments split at the first equals sign, join when repeated, and end at --', async () => {
  const environment = await environmentOf({ args: ['--a=x=y', '--b', '--c=1', '--c=2', '--d', 'v', '--', '--e=1'] });
  expectSettings(environment, { a: 'x=y', b: '', c: '1,2', d: '', e: undefined });
  expect((await failureOf(environmentOf({ args: ['--=v'] }))).code).toBe('INVALID_SOURCE');
});

test('inline JSON keeps numbers as typed, and its null hides nothing', async () => {
  const json = '{"id": 12345678901234567890, "v": 1.10, "s": "a \\" 1", "list": [{"x": true}], "gone": null}';
  const environment = await environmentOf({ env: { BEANBOOT_APPLICATION_JSON: json }, defaults: { gone: 'kept' } });
  expectSettings(environment, { id: '12345678901234567890', v: '1.10', s: 'a " 1', 'list[0].x': 'true', gone: 'kept' });
});

test.each(['{"password": hunter2}', '["hunter2"]', '{1: "hunter2"}'])(
  'the inline JSON %s is refused without being quoted',
  async (json) => {
    const error = await failureOf(environmentOf({ env: { BEANBOOT_APPLICATION_JSON: json } }));
    expect(error.code).toBe('INVALID_SOURCE');
    expect(inspect(error)).not.toContain('hunter2');
  },
);

test('variables are read at planning, and not before or after', async () => {
  const context = createContext();
  vi.stubEnv('ONLY_IN_THIS_TEST', 'at planning');
  await context.refresh();
  vi.stubEnv('ONLY_IN_THIS_TEST', 'later');
  expect(context.environment.get('only.in.this.test')).toBe('at planning');
  vi.unstubAllEnvs();
});

test('async sources load side by side', async () => {
  const first = gate();
  const second = gate();
  const meeting = (name, mine, other) => ({
    name,
    load: async () => (mine.open(), await other.promise, { [name]: 1 }),
  });
  const environment = await environmentOf({ sources: [meeting('a', first, second), meeting('b', second, first)] });
  expect(environment.expand('${a}${b}')).toBe('11');
});

test('a source that fails or hangs is named', async () => {
  const broken = { name: 'vault', load: () => Promise.reject(new Error('outer', { cause: new Error('refused') })) };
  expect((await failureOf(environmentOf({ sources: [broken] }))).message).toBe(
    'INVALID_SOURCE: Source vault failed to load: outer, caused by: refused',
  );
  const context = createContext({ timeout: 10, sources: [source('vault', new Promise(() => {}))] });
  expect((await failureOf(context.refresh())).message).toContain('Still pending: source vault');
  expect((await context.report()).problems[0].code).toBe('TIMEOUT');
});

test('a condition sees a source that a later configuration attaches', async () => {
  const Flagged = token('flagged');
  const context = createContext({ env: {} }).import(
    configuration('early')
      .when(onProperty('flag'))
      .define((c) => c.bean(Flagged).value(1)),
    configuration('late')
      .sources(source('flags', { flag: true }))
      .define(),
  );
  expect(await context.resolve(Flagged)).toBe(1);
});

test('a source that switches off its own configuration is refused', async () => {
  const paradox = configuration('c')
    .when(onProperty('on', { matchIfMissing: true }))
    .sources(source('off', { on: false }))
    .define();
  expect((await failureOf(environmentOf({}, paradox))).message).toMatch(/INVALID_SOURCE.*off/);
});

test('placeholders in a secret source stay text', async () => {
  expect(
    (await environmentOf({ sources: [source('vault', { pin: 'a${b}c' }, { secret: true })] })).expand('${pin}'),
  ).toBe('a${b}c');
});

test('an unknown placeholder names its chain and origins', async () => {
  const environment = await environmentOf({ properties: { a: '${b}' }, env: { B: '${c}' } });
  expect((await failureOf(() => environment.get('a'))).message).toContain(
    'a (properties) -> B (variable B) refers to ${c}',
  );
});

test('placeholders that multiply are refused past 1 MB, and cost nothing while empty', async () => {
  const doubling = (seed) =>
    Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`k${at}`, at ? `\${k${at - 1}}\${k${at - 1}}` : seed]));
  expect((await environmentOf({ properties: doubling('') })).get('k59')).toBe('');
  const environment = await environmentOf({ properties: doubling('x') });
  expect(environment.get('k20')).toHaveLength(2 ** 20);
  for (const text of ['${k21}', '${'.repeat(200_000) + '}'.repeat(200_000)]) {
    expect((await failureOf(() => environment.expand(text))).code).toBe('LIMIT_EXCEEDED');
  }
});

test('properties that contain themselves are refused', async () => {
  const properties = {};
  properties.self = properties;
  expect((await failureOf(environmentOf({ properties }))).code).toBe('LIMIT_EXCEEDED');
});

test('any text as a placeholder, key, argument or inline JSON gives a value or a BeanbootError', async () => {
  const text = fc.string({
    unit: fc.constantFrom('${', '}', '{', ':', '\\', '$', 'a', 'b', '.', '[', ']', '0', '"', '--', '=', 'é', ' '),
  });
  const outcomes = tally();
  await fc.assert(
    fc.asyncProperty(text, text, text, async (one, two, three) => {
      const attempts = [
        async () => (await environmentOf({ properties: { a: one, [two]: three } })).expand(two),
        async () => (await environmentOf({ args: [one], env: { [two]: 'x' } })).get(three) ?? '',
        async () => (await environmentOf({ env: { BEANBOOT_APPLICATION_JSON: one } })).get('a') ?? '',
      ];
      for (const attempt of attempts) {
        const result = await attempt().catch((error) => error);
        expect(
          typeof result === 'string' || (result instanceof BeanbootError && result.code !== 'INVALID_DEFINITION'),
        ).toBe(true);
        outcomes.count(typeof result === 'string');
      }
    }),
    { seed: 3, numRuns: 1000 },
  );
  outcomes.expectBoth(500);
});

test('any text without a placeholder comes through an argument, inline JSON and a placeholder as it is', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'{}:\\ab.[]0"-=é ') });
  await fc.assert(
    fc.asyncProperty(text, async (value) => {
      const environment = await environmentOf({
        args: [`--argument=${value}`],
        env: { BEANBOOT_APPLICATION_JSON: JSON.stringify({ json: value }) },
        properties: { placeholder: '<${argument}>' },
      });
      expectSettings(environment, { argument: value, json: value, placeholder: `<${value}>` });
    }),
    { seed: 3, numRuns: 300 },
  );
});

const profilesOf = async (options) => activeProfiles(await environmentOf(options));

test('profiles run from those in code, through included ones, to the active', async () => {
  const options = {
    profiles: ['code'],
    env: { BEANBOOT_PROFILES_ACTIVE: 'a, code', BEANBOOT_PROFILES_INCLUDE: 'high' },
    defaults: { beanboot: { profiles: { active: 'hidden', include: ['low'] } } },
  };
  expect(await profilesOf(options)).toEqual(['code', 'high', 'low', 'a']);
});

test('groups expand depth first, loops are harmless, and default profiles expand too', async () => {
  const group = { a: 'c,d', c: ['e', 'a'] };
  expect(await profilesOf({ properties: { 'beanboot.profiles': { active: 'a,b', group } } })).toEqual([
    'a',
    'c',
    'e',
    'd',
    'b',
  ]);
  expect(await profilesOf({ properties: { 'beanboot.profiles': { default: 'c', group } } })).toEqual([
    'c',
    'e',
    'a',
    'd',
  ]);
  expect(await profilesOf({})).toEqual(['default']);
});

test('a bad profile name is refused unless validation is off', async () => {
  expect((await failureOf(profilesOf({ profiles: ['../up'] }))).code).toBe('INVALID_PROPERTY');
  expect(await profilesOf({ profiles: ['größe_1'] })).toEqual(['größe_1']);
  expect(await profilesOf({ profiles: ['-a'], properties: { 'beanboot.profiles.validate': false } })).toEqual(['-a']);
});
