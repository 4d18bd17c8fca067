import { createContext, prop, properties } from 'beanboot';
import { createApplication } from 'beanboot/boot';
import { bucket, bus, queue, table, topic } from 'beanboot/resources';
import { expect, test } from 'vitest';
import { beanboot, project } from '@test/project';
import { open } from '@test/resources/open';
import { ADDRESSES } from '@test/resources/scripted-aws';

const Orders = table('orders', { key: ['id'] });
const Files = bucket('files');

async function problemsOf(types, options) {
  const context = createContext({ env: {}, ...options });
  context.bean().factory(types, () => {});
  return (await context.report()).problems.map(({ message }) => message);
}

test('each missing address is a fault of the plan, and names its variable', async () => {
  const types = [
    Orders.read,
    queue('orderRequests'),
    topic('order-placed'),
    bus('events').event('A', { source: 'shop' }),
    Files.write,
  ];
  const variables = ['ORDERS_TABLE', 'ORDER_REQUESTS_QUEUE', 'ORDER_PLACED_TOPIC', 'EVENTS_BUS', 'FILES_BUCKET'];
  expect(await problemsOf(types)).toEqual(variables.map((name) => expect.stringContaining(`Set ${name},`)));

  const values = Object.values(ADDRESSES);
  expect(await problemsOf(types, { env: Object.fromEntries(variables.map((name, at) => [name, values[at]])) })).toEqual(
    [],
  );
});

test.each([
  ['blank', Orders, { ORDERS_TABLE: ' ' }, 'orders.table is not set'],
  ["a queue's name for its URL", queue('incoming'), { INCOMING_QUEUE: 'incoming' }, 'Expected a queue URL'],
  ["a topic's name for its ARN", topic('placed'), { PLACED_TOPIC: 'placed' }, 'Expected a topic ARN'],
  ["a bucket's URL for its name", Files, { FILES_BUCKET: 's3://files' }, 'Expected a bucket name'],
])('an address that is %s is a fault', async (_, type, env, message) => {
  expect(await problemsOf([type], { env })).toEqual([expect.stringContaining(message)]);
});

test('a missing SDK is a fault only for a bucket, or with aws.transport=sdk', async () => {
  const options = { properties: ADDRESSES, hasModule: () => false };
  expect(await problemsOf([Orders], options)).toEqual([]);
  expect(await problemsOf([Files], options)).toEqual([expect.stringContaining('Install @aws-sdk/client-s3')]);
  expect(await problemsOf([Orders], { ...options, env: { AWS_TRANSPORT: 'sdk' } })).toEqual([
    expect.stringContaining('Install @aws-sdk/client-dynamodb'),
  ]);
});

test('a resource that nothing injects needs no address, and reads no setting', async () => {
  expect(await problemsOf([], { env: { AWS_TRANSPORT: 'pigeon' } })).toEqual([]);
});

test('a view has only its own members', async () => {
  const views = await open([Orders.read, Orders.write, Files.read, Files.write], ADDRESSES);
  expect(views.map((view) => Object.keys(view).join(' '))).toEqual([
    'name get getAll query scan',
    'name put update delete putAll deleteAll staged',
    'name get list downloadUrl',
    'name put delete uploadUrl',
  ]);
});

test.each(['bean', 'override'])(
  "a user's %s takes the place of a resource and of its views, and needs no address",
  async (verb) => {
    class Fake {
      #items = new Map();
      put = async (item) => void this.#items.set(item.id, item);
      async get({ id }) {
        return this.#items.get(id);
      }
    }
    const context = createContext({ env: {} });
    context[verb](Orders).class(Fake);
    await context.refresh();
    await context.get(Orders.write).put({ id: 'a' });
    expect(await context.get(Orders.read).get({ id: 'a' })).toEqual({ id: 'a' });
  },
);

test('a resource can be had with get() once the context has started', async () => {
  const context = createContext({ properties: ADDRESSES });
  await context.refresh();
  expect(context.get(Orders.read).name).toBe('orders');
});

test.each([
  ['used', () => {}],
  ['replaced', (context) => context.override(Orders).value({})],
])(
  'an address shares its prefix with other settings, and is no unknown key when its table is %s',
  async (_, change) => {
    const context = createApplication({
      env: {},
      root: project({ 'application.yaml': 'orders: { table: shop, limit: 3 }' }),
    });
    context.bean().factory([Orders, properties('orders', { limit: prop.integer() })], () => {});
    change(context);
    const { problems, notes = [] } = await context.report();
    expect([problems, notes]).toEqual([[], []]);
  },
);

test('a name that cannot begin a key is refused', () => {
  expect(() => queue('my queue')).toThrow('letters, digits and dashes');
});

test('check fails for a missing address, in the source and in a bundle that has no SDK', async () => {
  const cwd = project({
    'app.ts': `import { createApplication } from 'beanboot/boot';
      import { lambdaHandler } from 'beanboot/lambda';
      import { table } from 'beanboot/resources';
      export const handler = lambdaHandler(createApplication(), [table('orders', { key: ['id'] }).read], () => {});`,
  });
  await beanboot(['build', 'app.ts'], { cwd });
  for (const module of ['app.ts', 'dist/app.mjs']) {
    expect(await beanboot(['check', module], { cwd })).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Set ORDERS_TABLE'),
    });
  }
  expect(await beanboot(['check', 'dist/app.mjs'], { cwd, env: { ORDERS_TABLE: 'orders' } })).toMatchObject({
    code: 0,
  });
});

test('a bean that takes the place of a resource can wrap the real one', async () => {
  const context = createContext({ properties: ADDRESSES });
  context.bean(Orders).factory([Orders], (real) => ({ ...real, name: `wrapped ${real.name}` }));
  expect((await context.resolve(Orders.read)).name).toBe('wrapped orders');
});
