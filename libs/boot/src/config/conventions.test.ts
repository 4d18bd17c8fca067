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
    ['${UNSET:-b}', 'b'],
    ['${BLANK:-b}', 'b'],
    ['${SET:-b}', 'set'],
    ['${UNSET-b}', 'b'],
    ['${BLANK-b}', ''],
    ['${SET:+b}${UNSET:+c}', 'b'],
    ['${UNSET:-${SET:-c}}', 'set'],
    ['${UNSET:b}', 'b'],
    ['${V:-own}', 'own'],
    ['"a ${SET}"', 'a set'],
    ["'a ${SET}'", 'a ${SET}'],
  ])('V=%s gives "%s"', async (text, value) => {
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
    ['size', '${SIZE}, which is not set'],
    ['db.password', '${PASSWORD_FROM_CI}, which is not set'],
  ])('that is unset in %s is named', async (key, message) => {
    expect((await failureOf(valueOf(key, files))).message).toContain(message);
  });

  test.each([
    ['stays in a password if it names nothing', { DB_PASSWORD: 'a${b}c${d:9}' }, 'a${b}c${d:9}'],
    ['is filled in a password if it names a setting', { DB_PASSWORD: 'a${b}', B: '1' }, 'a1'],
    ['is filled if it is the whole password', { DB_PASSWORD: '${b:9}' }, '9'],
    ['is filled in a URL', { DB_PASSWORD: 'pg://${host:localhost}/db' }, 'pg://localhost/db'],
  ])('%s', async (_, env, value) => {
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
    ['spring.config.activate.on-profile: prod', { profiles: ['prod'] }],
    ['spring.config.activate.on-profile: [a, prod]', { profiles: ['prod'] }],
    ['spring.profiles: prod', { profiles: ['prod'] }],
    ['spring.config.activate.on-cloud-platform: kubernetes', { env: { A_SERVICE_HOST: 'h', A_SERVICE_PORT: '1' } }],
  ])('is guarded by %s', async (guard, options) => {
    expect(await valueOf('url', guardedBy(guard))).toBe('local');
    expect(await valueOf('url', guardedBy(guard), options)).toBe('production');
  });

  test.each([
    ['a misspelt guard', guardedBy('spring.config.activate.on-profiles: prod'), {}, /is no guard/],
    ['its active profiles', { 'application.yaml': 'spring.profiles.active: a' }, {}, /Write beanboot.profiles.active/],
    ['its variable', {}, { env: { SPRING_PROFILES_ACTIVE: 'a' } }, /Set BEANBOOT_PROFILES_ACTIVE/],
    ["a shell's default", { 'application.yaml': 'a: ${HOST:-localhost}' }, {}, /starts with a dash/],
    [
      'a guard in a configFile',
      guardedBy('spring.profiles: a'),
      { sources: [configFile('application.yaml')] },
      /guards nothing/,
    ],
  ])('is warned of for %s', async (_, files, options, message) => {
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
      ['订单服务 in GBK', 'b6a9b5a5b7fecef1'],
      ['VIP卡 in GBK', '564950bfa8'],
      ['100块 in GBK', '313030bfe9'],
      ['100円 in Shift JIS', '313030897e'],
      ['3年 in Shift JIS', '33944e'],
      ['テスト in Shift JIS', '836583588367'],
      ['東京 in Shift JIS', '938c8b9e'],
      ['表 in Shift JIS, which ends in a backslash', '955c'],
      ['Магазин in Windows-1251', 'cce0e3e0e7e8ed'],
      ['да in Windows-1251', 'e4e0'],
      ['주문 in code page 949', 'c1d6b9ae'],
    ])('is refused for %s', async (_, hex) => {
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
