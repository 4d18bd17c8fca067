import { inspect } from 'node:util';
import { createContext, formatReport, maskSecrets, prop, properties, token } from 'beanboot';
import { lambdaHandler } from 'beanboot/lambda';
import { describe, expect, test } from 'vitest';
import { failureOf } from '@test/failure';

async function environmentOf(options) {
  const context = createContext({ env: {}, ...options });
  await context.refresh();
  return context.environment;
}

/** A sentence with the setting's value in it, as it would be logged once that has been read. */
async function sentenceWith(key, options) {
  const environment = await environmentOf(options);
  return maskSecrets(environment, `saw ${environment.get(key)} there`);
}

describe("what is replaced in other people's text", () => {
  test.each([
    { key: 'db.password', value: 'hunter2' },
    { key: 'PGPASSWORD', value: 'hunter2' },
    { key: 'stripe.apiKey', value: 'abcdefg' },
    { key: 'jwt.secret.v2', value: 'abcdefg' },
    { key: 'github.token', value: 'abcdefg' },
    { key: 'secrets.mail', value: 'abcdefg' },
    { key: 'stripe.key', value: 'sk_live_51Hq8aB3xYz0' },
    { key: 'DB_PASSWORD_PROD', value: 'hunter-two' },
    { key: 'db.password2', value: 'abcdefg' },
  ])('$key is a secret', async ({ key, value }) => {
    expect(await sentenceWith(key, { properties: { [key]: value } })).toBe('saw ****** there');
  });

  test.each([
    { key: 'table.partition-key', value: 'orderId' },
    { key: 'model.max-tokens', value: '4096' },
    { key: 'auth.token-url', value: 'https://id.test/token' },
    { key: 'auth.secret-name', value: 'prod/orders' },
    { key: 'auth.require-password', value: 'true' },
    { key: 'cache.bypass', value: 'admin' },
    { key: 'table.sort-key', value: 'gsi1SortKey' },
    { key: 'auth.password-algorithm', value: 'pbkdf2sha256' },
    { key: 'PWD', value: '/var/task' },
  ])('$key is none', async ({ key, value }) => {
    expect(await sentenceWith(key, { properties: { [key]: value } })).toBe(`saw ${value} there`);
  });

  test('of a database secret, only the password is', async () => {
    const db = {
      engine: 'postgres',
      host: 'db.test',
      port: 5432,
      username: 'orders',
      dbname: 'shop',
      password: 'pa55w',
    };
    const environment = await environmentOf({ sources: [{ name: 'vault', secret: true, load: () => ({ db }) }] });
    expect(maskSecrets(environment, Object.values(db).join(' '))).toBe('postgres db.test 5432 orders shop ******');
  });

  test('a short plain one is only where it is a whole word', async () => {
    const environment = await environmentOf({ env: { DB_PASSWORD: 'test' } });
    environment.get('db.password');
    expect(maskSecrets(environment, 'latest test_db: test, a%20test')).toBe('latest test_db: ******, a%20******');
  });

  test('a member of a secret that is JSON is', async () => {
    const context = createContext({ env: { APP_ACCOUNT: '{"type":"service","private_key":"S3CR-ET"}' } });
    await context.resolve(properties('app', { account: prop.string().secret() }));
    expect(maskSecrets(context.environment, 'service S3CR-ET')).toBe('service ******');
  });

  test("a URL's password is, also decoded and on its own", async () => {
    const environment = await environmentOf({ env: { CACHE_URL: 'redis://app:p%40ss-word@cache.test' } });
    environment.get('cache.url');
    expect(maskSecrets(environment, 'p@ss-word is wrong for app')).toBe('****** is wrong for app');
  });
});

test.each([
  { situation: 'a slash in the password', text: 'pg://u:a/b@h/db', masked: 'pg://u:******@h/db' },
  { situation: 'an @ in the password', text: 'pg://u:a@b@h/db?to=c@d', masked: 'pg://u:******@h/db?to=c@d' },
  {
    situation: 'credentials in the query',
    text: 'https://h/x?token=a1&nextToken=b2&api_key=c3&sig=d4',
    masked: 'https://h/x?token=******&nextToken=b2&api_key=******&sig=******',
  },
  {
    situation: 'the password in the query',
    text: 'pg://h/db?user=u&password=pw&a=b',
    masked: 'pg://h/db?user=u&password=******&a=b',
  },
  { situation: 'no user', text: 'redis://:pw@h', masked: 'redis://:******@h' },
  {
    situation: 'a port and an address in the query',
    text: 'http://h:3000?to=ann@x.test',
    masked: 'http://h:3000?to=ann@x.test',
  },
  { situation: 'a port and a scoped path', text: 'http://[::1]:80/@scope/a', masked: 'http://[::1]:80/@scope/a' },
  {
    situation: 'an address in the next field',
    text: '{"a":"redis://h:6379","b":"ann@x"}',
    masked: '{"a":"redis://h:6379","b":"ann@x"}',
  },
])('a URL with $situation', async ({ text, masked }) => {
  expect(maskSecrets(await environmentOf(), text)).toBe(masked);
});

test('an error hides an authorization header, but not an authorization URL', async () => {
  const context = createContext({ properties: { api: { authorization: 'Bearer abc', authorizationUrl: 'sign.in' } } });
  const Api = properties('api', { authorization: prop.integer(), authorizationUrl: prop.integer() });
  context.bean().factory([Api], () => 1);
  const { message } = await failureOf(context.refresh());
  expect(message).not.toContain('Bearer abc');
  expect(message).toContain('sign.in');
});

describe('a mark holds', () => {
  const env = { APP_DSN: 'S3CR-ET', APP_PEERS_A: 'S3CR-ET' };
  const outputOf = async (declare) => {
    const context = createContext({ env, properties: { 'app.hook': 'x${app.dsn}' } });
    declare((shape) => context.bean().factory([properties('app', shape)], () => 1));
    return (await failureOf(context.refresh())).message + formatReport(await context.report());
  };

  test.each([
    {
      what: 'for a binding before it',
      declare: (bean) => [bean({ dsn: prop.integer() }), bean({ dsn: prop.string().secret() })],
    },
    {
      what: 'for what is built from it',
      declare: (bean) => [bean({ hook: prop.integer(), dsn: prop.string().secret() })],
    },
    {
      what: 'for an entry under it',
      declare: (bean) => [bean({ peers: { a: prop.integer() } }), bean({ peers: prop.map().secret() })],
    },
    {
      what: 'on a bean that is skipped',
      declare: (bean) => [bean({ dsn: prop.integer() }), bean({ dsn: prop.string().secret() }).when(() => false)],
    },
  ])('$what', async ({ declare }) => {
    const output = await outputOf(declare);
    expect(output).toContain('is "******"');
    expect(output).not.toContain('S3CR');
  });
});

describe('what a handler throws', () => {
  const Db = properties('db', { password: prop.string() });
  const thrownBy = (make) => {
    const context = createContext({ env: { DB_PASSWORD: 'S3CR-ET' } });
    return lambdaHandler(context, [Db], (_, db) => Promise.reject(make(db)))({}, {}).catch((error) => error);
  };

  test('stays the same error, while an object that it holds is copied and not changed', async () => {
    const options = { user: 'app', nested: { password: 'S3CR-ET' } };
    options.self = options;
    const error = Object.assign(new RangeError('refused'), { options, status: 404 });

    expect(await thrownBy(() => error)).toBe(error);
    expect(error).toMatchObject({ status: 404, options: { user: 'app', self: { nested: { password: '******' } } } });
    expect(options.nested.password).toBe('S3CR-ET');
  });

  test('keeps all that has no secret in it', async () => {
    const held = { client: new (class Client {})(), map: new Map([[1, 2]]), cause: new Error('root') };
    const error = await thrownBy(({ password }) => Object.assign(new Error(password), held));
    for (const [name, value] of Object.entries(held)) expect(error[name]).toBe(value);
  });

  test.each([
    { what: 'a frozen error', make: ({ password }) => Object.freeze(new TypeError(password)) },
    { what: 'a DOMException', make: ({ password }) => new DOMException(password) },
    { what: 'a map', make: (db) => Object.assign(new Error('no'), { map: new Map(Object.entries(db)) }) },
    {
      what: 'a URL',
      make: ({ password }) => Object.assign(new Error('no'), { url: new URL(`http://h/?k=${password}`) }),
    },
    {
      what: 'a getter',
      make: ({ password }) => Object.defineProperty(new Error('no'), 'a', { enumerable: true, get: () => password }),
    },
    { what: 'a key', make: ({ password }) => ({ [password]: true }) },
    {
      what: 'a cause in a list',
      make: ({ password }) => new Error('no', { cause: [{ reason: new Error(password) }] }),
    },
  ])('is masked in $what', async ({ make }) => {
    const shown = inspect(await thrownBy(make), { depth: 9, showHidden: true });
    expect(shown).toContain('******');
    expect(shown).not.toContain('S3CR');
  });
});

test('a secret that is a number is masked as it was typed and as it is bound', async () => {
  const context = createContext({ env: { APP_PIN: '0048151' } });
  const Pin = token('pin');
  context.bean(Pin).factory([properties('app', { pin: prop.integer().secret() })], ({ pin }) => pin);
  const pin = await context.resolve(Pin);
  expect(maskSecrets(context.environment, `0048151 or ${pin}`)).toBe('****** or ******');
});

test.each([
  JSON.stringify({ site: 'https://example.com', total: 99, email: 'shop@example.com' }),
  JSON.stringify(JSON.stringify({ site: 'https://example.com:8443', email: 'shop@example.com' })),
  JSON.stringify({ site: 'http://host:PORT/a', email: 'shop@example.com' }),
  'https://example.com,mailto:shop@example.com',
  'docker://alpine:3.18@sha256:ab12',
  'git+ssh://git@example.com:acme/shop.git@v1.2',
  'file://C:/Users/ann@corp/a.txt',
  'PWD=/home/ann',
  '<url>https://example.com</url><a:to>shop@example.com</a:to>',
  '[site](https://example.com:8443)(shop@example.com)',
  'back=https://example.com&to=mailto:shop@example.com',
])('%s has no password, and stays whole', async (text) => {
  expect(maskSecrets(await environmentOf(), text)).toBe(text);
});

test('a token in a URL within JSON within JSON is masked without its closing quote', async () => {
  const text = (token) => JSON.stringify(JSON.stringify({ url: `https://h/?token=${token}`, n: 1 }));
  expect(maskSecrets(await environmentOf(), text('a1b2'))).toBe(text('******'));
});

test('of secrets that overlap or begin alike, nothing is left', async () => {
  const secrets = { a: 'key-1234-abcd', b: 'abcd-5678-end', c: 'key-1234' };
  const environment = await environmentOf({ sources: [{ name: 'vault', secret: true, load: () => secrets }] });
  expect(maskSecrets(environment, 'x key-1234-abcd-5678-end key-1234-ab key-123')).toBe('x ****** ******-ab key-123');
});

test.each(['host=x password=%s', 'Password=%s;Server=x', 'Server=x; Pwd=%s;', 'https://u&x:%s@h'])(
  'the password in %s is masked',
  async (text) => {
    expect(maskSecrets(await environmentOf(), text.replace('%s', 'hunter22'))).toBe(text.replace('%s', '******'));
  },
);
