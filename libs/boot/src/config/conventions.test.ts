import { createContext } from 'beanboot';
import { configFile, configFiles } from 'beanboot/boot';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { failureOf } from '@test/failure';
import { folder } from '@test/project';

beforeEach(() => {
  const spy = vi.spyOn(console, 'warn').mockImplementation(() => {});
  return () => spy.mockRestore();
});

async function started(files, options) {
  const context = createContext({ env: {}, root: folder(files), sources: [configFiles()], ...options });
  await context.refresh();
  return context;
}
const valueOf = async (key, files, options) => (await started(files, options)).environment.get(key);

describe('.env', () => {
  const env = { SET: 'set', BLANK: '' };

  test.each([
    { text: '${UNSET:-b}', value: 'b' },
    { text: '${BLANK:-b}', value: 'b' },
    { text: '${SET:-b}', value: 'set' },
    { text: '${UNSET-b}', value: 'b' },
    { text: '${BLANK-b}', value: '' },
    { text: '${SET:+b}${UNSET:+c}', value: 'b' },
    { text: '${UNSET:-${SET:-c}}', value: 'set' },
    { text: '${UNSET:b}', value: 'b' },
    { text: '${V:-own}', value: 'own' },
    { text: '"a ${SET}"', value: 'a set' },
    { text: "'a ${SET}'", value: 'a ${SET}' },
  ])('V=$text gives $value', async ({ text, value }) => {
    expect(await valueOf('v', { '.env': `V=${text}` }, { env })).toBe(value);
  });

  test('${A:?reason} names the variable', async () => {
    const error = await failureOf(valueOf('v', { '.env': 'V=${BLANK:?needed}' }, { env }));
    expect(error.message).toContain('refers to ${BLANK}');
  });
});

describe('a placeholder', () => {
  const files = { 'application.yaml': 'port: ${PORT:8080}\nsize: ${SIZE}\ndb.password: ${PASSWORD_FROM_CI}' };

  test('that spells its own key means the variable', async () => {
    expect(await valueOf('port', files)).toBe('8080');
    expect(await valueOf('port', {}, { properties: { port: '${PORT:8080}' }, env: { PORT: '9' } })).toBe('9');
  });

  test.each([
    { key: 'size', message: '${SIZE}, which is not set' },
    { key: 'db.password', message: '${PASSWORD_FROM_CI}, which is not set' },
  ])('that is unset in $key is named', async ({ key, message }) => {
    expect((await failureOf(valueOf(key, files))).message).toContain(message);
  });

  test.each([
    {
      situation: 'stays in a password if it names nothing',
      env: { DB_PASSWORD: 'a${b}c${d:9}' },
      value: 'a${b}c${d:9}',
    },
    { situation: 'is filled in a password if it names a setting', env: { DB_PASSWORD: 'a${b}', B: '1' }, value: 'a1' },
    { situation: 'is filled if it is the whole password', env: { DB_PASSWORD: '${b:9}' }, value: '9' },
    { situation: 'is filled in a URL', env: { DB_PASSWORD: 'pg://${host:localhost}/db' }, value: 'pg://localhost/db' },
  ])('$situation', async ({ env, value }) => {
    expect(await valueOf('db.password', {}, { env })).toBe(value);
  });

  test('in the path of a configFile is filled', async () => {
    const options = { sources: [configFile('mail-${stage:dev}.yaml')], env: { STAGE: 'prod' } };
    expect(await valueOf('to', { 'mail-dev.yaml': 'to: dev', 'mail-prod.yaml': 'to: prod' }, options)).toBe('prod');
  });
});

describe('a file from Spring', () => {
  const guardedBy = (guard) => ({ 'application.yaml': `url: local\n---\n${guard}\nurl: production` });

  test.each([
    { guard: 'spring.config.activate.on-profile: prod', options: { profiles: ['prod'] } },
    { guard: 'spring.config.activate.on-profile: [a, prod]', options: { profiles: ['prod'] } },
    { guard: 'spring.profiles: prod', options: { profiles: ['prod'] } },
    {
      guard: 'spring.config.activate.on-cloud-platform: kubernetes',
      options: { env: { A_SERVICE_HOST: 'h', A_SERVICE_PORT: '1' } },
    },
  ])('is guarded by $guard', async ({ guard, options }) => {
    expect(await valueOf('url', guardedBy(guard))).toBe('local');
    expect(await valueOf('url', guardedBy(guard), options)).toBe('production');
  });

  test.each([
    {
      situation: 'a misspelt guard',
      files: guardedBy('spring.config.activate.on-profiles: prod'),
      options: {},
      message: /is no guard/,
    },
    {
      situation: 'its active profiles',
      files: { 'application.yaml': 'spring.profiles.active: a' },
      options: {},
      message: /Write beanboot.profiles.active/,
    },
    {
      situation: 'its variable',
      files: {},
      options: { env: { SPRING_PROFILES_ACTIVE: 'a' } },
      message: /Set BEANBOOT_PROFILES_ACTIVE/,
    },
    {
      situation: "a shell's default",
      files: { 'application.yaml': 'a: ${HOST:-localhost}' },
      options: {},
      message: /starts with a dash/,
    },
    {
      situation: 'a guard in a configFile',
      files: guardedBy('spring.profiles: a'),
      options: { sources: [configFile('application.yaml')] },
      message: /guards nothing/,
    },
  ])('is warned of for $situation', async ({ files, options, message }) => {
    expect((await (await started(files, options)).report()).notes).toEqual([expect.stringMatching(message)]);
  });
});

describe('a file in a code page', () => {
  const FORMATS = {
    'application.yaml': ['name: ', ''],
    'application.json': ['{"name": "', '"}'],
    'application.properties': ['name=', ''],
    '.env': ['NAME=', ''],
  };
  const saved = (name, bytes) => ({
    [name]: Buffer.concat([Buffer.from(FORMATS[name][0]), bytes, Buffer.from(FORMATS[name][1])]),
  });

  describe.each(Object.keys(FORMATS))('as %s', (name) => {
    test.each([
      { what: '订单服务 in GBK', hex: 'b6a9b5a5b7fecef1' },
      { what: 'VIP卡 in GBK', hex: '564950bfa8' },
      { what: '100块 in GBK', hex: '313030bfe9' },
      { what: '100円 in Shift JIS', hex: '313030897e' },
      { what: '3年 in Shift JIS', hex: '33944e' },
      { what: 'テスト in Shift JIS', hex: '836583588367' },
      { what: '東京 in Shift JIS', hex: '938c8b9e' },
      { what: '表 in Shift JIS, which ends in a backslash', hex: '955c' },
      { what: 'Магазин in Windows-1251', hex: 'cce0e3e0e7e8ed' },
      { what: 'да in Windows-1251', hex: 'e4e0' },
      { what: '주문 in code page 949', hex: 'c1d6b9ae' },
    ])('is refused for $what', async ({ hex }) => {
      const error = await failureOf(valueOf('name', saved(name, Buffer.from(hex, 'hex'))));
      expect(error.message).toMatch(new RegExp(`${name}:1 .*UTF-8`));
    });
  });

  test.each([
    'Café Größe GRÖSSE Übung',
    'Müller ÄÖÜ äöüß pä§§wört, çà et là',
    'Ação é INFORMAÇÃO nº 1',
    '¿Qué compañía? ¡Olé! Á la vez',
    "Déjà créé à l'école, « où ça » ?",
    'Hyvää päivää, Åsa på Ørsted í Þórshöfn',
    '© 2026 Acme®, 5 m², 20 °C, £5, ½ µs',
  ])('is read if it is Western: %s', async (text) => {
    expect(await valueOf('name', saved('application.properties', Buffer.from(text, 'latin1')))).toBe(text);
  });

  test('is read if only its comments are foreign', async () => {
    const bytes = Buffer.concat([Buffer.from('# '), Buffer.from('b6a9b5a5b7fecef1', 'hex'), Buffer.from('\nname: a')]);
    expect(await valueOf('name', { 'application.yaml': bytes })).toBe('a');
  });
});

test('a key that is spelled as a variable in a secret is found as one', async () => {
  const sources = [{ name: 'vault', secret: true, load: () => ({ DB_MAX_SIZE: '4' }) }];
  for (const key of ['db.max-size', 'DB_MAX_SIZE', 'db-max-size'])
    expect(await valueOf(key, {}, { sources })).toBe('4');
});
