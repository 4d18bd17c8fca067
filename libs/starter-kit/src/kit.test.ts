import { autoConfigure, createContext, maskSecrets, token } from 'beanboot';
import { createApplication } from 'beanboot/boot';
import {
  markNotSecret,
  markSecret,
  maskError,
  originsOf,
  sharedAutoConfiguration,
  sharedToken,
  variableFor,
} from 'beanboot/starter-kit';
import { expect, test } from 'vitest';
import { folder } from '@test/project';

async function environmentOf(context) {
  await context.refresh();
  return context.environment;
}

test('a key has each of its origins as data, the one that wins first', async () => {
  const environment = await environmentOf(
    createApplication({
      root: folder({ 'application.yaml': 'a: file', '.env': 'A=dotenv' }),
      properties: { a: 'option' },
      args: ['--a=${b:argument}'],
      env: { A: 'variable', BEANBOOT_APPLICATION_JSON: '{"a":"json"}' },
      // Its name only looks like a variable's origin.
      sources: [{ name: 'variable A', load: () => ({ a: 'source' }) }],
      defaults: { a: 'default' },
    }),
  );
  const origins = originsOf(environment, 'a');
  expect(origins.map(({ kind }) => kind)).toEqual([
    'option',
    'argument',
    'json',
    'variable',
    'source',
    'file',
    'file',
    'default',
  ]);
  expect(origins.map(({ value }) => value).join(' ')).toBe('option argument json variable source dotenv file default');
  expect(origins.filter((it) => it.isSpeltAsVariable).map(({ label }) => label)).toEqual(['variable A', '.env:1']);
  expect(originsOf(environment, 'absent')).toEqual([]);
});

test("a key's variable has the context's prefix", async () => {
  const environment = await environmentOf(createContext({ env: {}, envPrefix: 'shop' }));
  expect(variableFor(environment, 'cache.url')).toBe('SHOP_CACHE_URL');
});

test('a marked text is masked in an error, and of JSON only what seems secret', async () => {
  const environment = await environmentOf(createContext({ env: {} }));
  markSecret(environment, 'fetched-4711');
  markSecret(environment, '{"host":"db.example","password":"hunter2-pw"}');
  expect(maskError(environment, new Error('fetched-4711 hunter2-pw db.example')).message).toBe(
    '****** ****** db.example',
  );
});

test('a secret source can say that a value is no secret', async () => {
  const load = ({ environment }) => (markNotSecret(environment, 'plain-value'), { a: 'plain-value', b: 'other-value' });
  const environment = await environmentOf(createContext({ env: {}, sources: [{ name: 'vault', secret: true, load }] }));
  expect(maskSecrets(environment, 'plain-value other-value')).toBe('plain-value ******');
});

test("a shared token is one within its package, and is not another package's", () => {
  const [one, again, other] = ['a', 'a', 'b'].map((name) => sharedToken(name, token('cache')));
  expect(again).toBe(one);
  expect(other).not.toBe(one);
});

test('the error about a missing shared token says what to do', async () => {
  const Cache = sharedToken('cache-starter', token('cache'), 'Import cacheAutoConfiguration.');
  await expect(createContext().resolve(Cache)).rejects.toThrow('Import cacheAutoConfiguration.');
});

test("a shared auto-configuration is one within its package, and clashes with another package's", async () => {
  const startWith = (...packages) =>
    createContext({ env: {} })
      .import(autoConfigure(packages.map((name) => sharedAutoConfiguration(name, 'cache').define())))
      .refresh();
  await startWith('a', 'a');
  await expect(startWith('a', 'b')).rejects.toMatchObject({ code: 'DUPLICATE_NAME' });
});
