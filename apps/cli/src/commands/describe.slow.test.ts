import { expect, test } from 'vitest';
import { beanboot } from '@test/project';
import { HEAD, serviceProject } from '@test/shop';

const SERVICE = `${HEAD}
  const context = createApplication({ sources: [secretsManager('\${db.arn}', { prefix: 'db' })] });
  class Shop { constructor() { process.exit(7); } }
  context.bean().class(Shop, [Orders.write, all(token('none'))]);
  const Audit = token('audit');
  context.bean(Audit).when(onProperty('audit.enabled')).factory([Placed], nothing);
  export const place = sqsHandler(context, [Shop, all(Audit)], nothing, { from: Shipped });
  export const nightly = lambdaHandler(context, [], nothing, { schedule: { expression: 'cron(0 3 ? * MON-FRI *)', timeZone: 'Asia/Tokyo' } });
  await place.ready;`;

const secret = {
  actions: ['secretsmanager:GetSecretValue'],
  resources: ['${variables.DB_ARN}', '${variables.DB_ARN}-??????'],
  because: ['the settings', 'Secrets Manager ${db.arn}'],
};

// Other tools read this. It may gain members, and nothing else may change within a version.
const VERSION_1 = {
  version: 1,
  resources: {
    events: { kind: 'bus' },
    orders: {
      kind: 'table',
      key: [{ name: 'id', type: 'S' }],
      indexes: {
        byCustomer: [
          { name: 'customer', type: 'S' },
          { name: 'placedAt', type: 'N' },
        ],
      },
      ttl: 'expiresAt',
    },
    placed: { kind: 'topic', fifo: false },
  },
  functions: {
    nightly: {
      variables: { BEANBOOT_MAIN_LAZY_INITIALIZATION: 'true' },
      statements: [secret],
      triggers: [{ kind: 'schedule', expression: 'cron(0 3 ? * MON-FRI *)', timeZone: 'Asia/Tokyo' }],
    },
    place: {
      variables: {
        BEANBOOT_MAIN_LAZY_INITIALIZATION: 'true',
        BEANBOOT_LAMBDA_REPORT_BATCH_ITEM_FAILURES: 'true',
        ORDERS_TABLE: '${resources.orders.address}',
        PLACED_TOPIC: '${resources.placed.address}',
      },
      statements: [
        {
          actions: ['PutItem', 'UpdateItem', 'DeleteItem', 'BatchWriteItem', 'ConditionCheckItem'].map(
            (it) => `dynamodb:${it}`,
          ),
          resources: ['${resources.orders.arn}'],
          because: ['place', 'Shop', 'table orders.write', 'table orders'],
        },
        {
          actions: ['sns:Publish'],
          resources: ['${resources.placed.arn}'],
          because: ['place', 'all(audit)', 'audit', 'topic placed'],
          onlyIf: ['onProperty(audit.enabled)'],
        },
        secret,
        {
          actions: ['sqs:ReceiveMessage', 'sqs:DeleteMessage', 'sqs:GetQueueAttributes'],
          resources: ['${trigger.arn}'],
          because: ['place', 'its trigger'],
        },
      ],
      triggers: [{ kind: 'bus', from: 'events', source: 'shop', type: 'Shipped', reportBatchItemFailures: true }],
    },
  },
  warnings: [],
};

test('the manifest is of version 1, the same from the source and from a bundle, and builds no bean', async () => {
  const cwd = serviceProject(SERVICE);
  await beanboot(['build', 'handlers.js'], { cwd });
  for (const module of [[], ['dist/handlers.mjs']]) {
    const { stdout, stderr } = await beanboot(['describe', ...module, '--json'], { cwd });
    expect([JSON.parse(stdout || 'null'), stderr]).toEqual([VERSION_1, '']);
  }
});

test('describe shows the chain behind each grant, and says what is known only at run time', async () => {
  const cwd = serviceProject(SERVICE);
  const { stdout } = await beanboot(['describe'], { cwd });
  expect(stdout).toContain(`
  Allow: sns:Publish
    on <placed>
    for place -> all(audit) -> audit -> topic placed
    though it is known only at run time whether onProperty(audit.enabled)
`);
  expect((await beanboot(['describe', '--set', 'audit.enabled=false'], { cwd })).stdout).not.toContain('topic placed');
});

test("a user's own predicate is granted both ways, unless it goes by settings", async () => {
  const cwd = serviceProject(`${HEAD} const context = createContext();
    context.bean().lazy(false).when(function isSunday() { return new Date().getDay() === 0; }).factory([Placed], nothing);
    context.bean().lazy(false).when(({ environment }) => environment.get('mode') === 'on').factory([Incoming], nothing);
    export const work = lambdaHandler(context, [], nothing);`);
  const { functions } = JSON.parse((await beanboot(['describe', '--json', '--set', 'mode=off'], { cwd })).stdout);
  expect(functions.work.statements).toMatchObject([{ actions: ['sns:Publish'], onlyIf: ['isSunday'] }]);
});

const http = (name, serves) =>
  `export const ${name} = httpHandler(context, [], { serves: ${JSON.stringify(serves)} });`;
const scheduled = (schedule) => `export const a = lambdaHandler(context, [], nothing, { schedule: '${schedule}' });`;
const using = (...types) =>
  types.map((it, at) => `export const h${at} = lambdaHandler(context, [${it}], nothing);`).join('');

test.each([
  ['two handlers for the rest', http('a') + http('b'), 'a and b both serve all the other routes'],
  [
    'two handlers for one route',
    http('a', ['GET /a/{id}']) + http('b', ['GET /a/{key}']),
    'a and b both serve GET /a/{key}',
  ],
  ["a route in Hono's spelling", http('a', ['GET /a/:id']), "Write it as 'GET /orders/{id}'"],
  ['one name for two kinds', using('Orders', `queue('orders')`), "table('orders') of h0, and queue('orders') of h1"],
  ['two spellings of a name', using(`queue('newOrders')`, `queue('new-orders')`), 'One name is given to two resources'],
  [
    'one name for two schemas',
    using(...[1, 2].map(() => `queue('a', { schema: { '~standard': { validate: nothing } } })`)),
    'declare it once',
  ],
  ["Unix's cron", scheduled('cron(0 3 * * *)'), 'six fields'],
  ['a cron with both days', scheduled('cron(0 3 * * * *)'), 'has to be ?'],
  ['the hour 24', scheduled('cron(0 24 * * ? *)'), 'hour has to lie between 0 and 23'],
  ['a rate in seconds', scheduled('rate(30 seconds)'), 'minutes, hours or days'],
  [
    'three readers of a stream',
    'export const [a, b, c] = [1, 2, 3].map(() => dynamoDbStreamHandler(context, [], nothing, { from: Orders }));',
    'allows two readers',
  ],
  [
    'handlers that middleware hides',
    'export const [a, b] = [1, 2].map(() => lambdaHandler(context, [], nothing)).map((it) => (...args) => it(...args));',
    'pass its ready on',
  ],
])('%s cannot be deployed', async (_, handlers, message) => {
  const { code, stdout, stderr } = await beanboot(['describe', '--json'], {
    cwd: serviceProject(`${HEAD} const context = createContext(); ${handlers}`),
  });
  expect([code > 0, stdout, stderr]).toEqual([true, '', expect.stringContaining(message)]);
});

test('a loop through two functions gets one warning, and a view or another event of the bus gets none', async () => {
  const cwd = serviceProject(`${HEAD} const context = createContext();
    export const a = sqsHandler(context, [Placed], nothing, { from: Incoming });
    export const b = sqsHandler(context, [Incoming], nothing, { from: Placed });
    export const c = dynamoDbStreamHandler(context, [Orders.read], nothing, { from: Orders });
    export const d = sqsHandler(context, [bus('events').event('Other', { source: 'shop' })], nothing, { from: Shipped });`);
  const { warnings } = JSON.parse((await beanboot(['describe', '--json'], { cwd })).stdout);
  expect(warnings).toEqual([expect.stringContaining('a -> topic placed -> b -> queue incoming -> a')]);
});

test("the manifest does not go by this machine's variables, and says where a selector might", async () => {
  const cwd = serviceProject(
    `${HEAD} import { select } from 'beanboot';
    const context = createApplication({ sources: [secretsManager('shop-\${aws.region}', { prefix: 'db' })] });
    context.import(select(({ environment }) => (environment.get('payments'), [])));
    for (const name of ['given', 'file']) context.bean().lazy(false).when(onProperty(name)).factory([queue(name)], nothing);
    const work = lambdaHandler(context, [], nothing);
    export const wrapped = (...args) => work(...args);
    export { context };`,
    [],
    { '.env': 'FILE=false' },
  );
  const { functions, warnings } = JSON.parse(
    (await beanboot(['describe', '--json'], { cwd, env: { GIVEN: 'false' } })).stdout,
  );
  expect(functions.wrapped.statements.map(({ resources }) => resources[0])).toEqual([
    '${resources.file.arn}',
    '${resources.given.arn}',
    'arn:${aws.partition}:secretsmanager:${aws.region}:${aws.account}:secret:shop-${aws.region}-??????',
  ]);
  expect(warnings).toEqual([expect.stringContaining('goes by payments')]);
});
