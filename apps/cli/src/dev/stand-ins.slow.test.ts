import { expect, test } from 'vitest';
import { startDev } from '@test/dev-server';
import { beanboot, project, projectWith } from '@test/project';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The tests' own endpoint would count as an address. `dev` sets another on 127.0.0.1. */
const env = { AWS_ENDPOINT_URL: undefined };

const withHandler = (imports, dependency, work) => ({
  'src/handlers.ts': `import { createApplication } from 'beanboot/boot';
    import { lambdaHandler } from 'beanboot/lambda';
    ${imports}
    export const handler = lambdaHandler(createApplication(), [${dependency}], async (event, client) => { ${work} });`,
});
const COUNT_ROWS = withHandler(
  `import { Pool } from 'beanboot/starters/postgres';`,
  'Pool',
  `await client.query('create table if not exists visits (at int); insert into visits values (1)');
   return (await client.query('select * from visits')).rowCount;`,
);
const COUNT_ITEMS = withHandler(
  `import { Dynamo } from 'beanboot/starters/aws'; import { UpdateCommand } from '@aws-sdk/lib-dynamodb';`,
  'Dynamo',
  `const update = { UpdateExpression: 'add n :one', ExpressionAttributeValues: { ':one': 1 }, ReturnValues: 'ALL_NEW' };
   return (await client.send(new UpdateCommand({ TableName: 'visits', Key: { id: 'a' }, ...update }))).Attributes.n;`,
);
const DATABASES = [
  { name: 'PostgreSQL', files: COUNT_ROWS, clients: ['pg'], standIn: '@electric-sql/pglite' },
  {
    name: 'DynamoDB',
    files: COUNT_ITEMS,
    clients: ['@aws-sdk/client-dynamodb', '@aws-sdk/lib-dynamodb'],
    standIn: 'dynalite',
  },
];

test.each(DATABASES)('$name gets a stand-in, whose data survives a reload', async ({ files, clients, standIn }) => {
  const dev = await startDev(projectWith([...clients, standIn], files), { env });
  expect(await dev.text()).toBe('1');
  await dev.save({ 'application.yaml': 'changed: true' });
  expect(await dev.text()).toBe('2');
});

test.each(DATABASES)(
  '$name without its stand-in gets a line on installing that',
  async ({ files, clients, standIn }) => {
    const dev = await startDev(projectWith(clients, files), { env });
    await dev.printed(`npm install --save-dev ${standIn}`);
    expect(await dev.text()).toContain(`npm install --save-dev ${standIn}`);
  },
);

test.each(DATABASES)('the stand-in for $name is not in a bundle', async ({ files, clients, standIn }) => {
  const cwd = projectWith([...clients, standIn], files);
  expect(await beanboot(['build', 'src/handlers.ts'], { cwd })).toMatchObject({ code: 0 });
  const built = readdirSync(join(cwd, 'dist'), { recursive: true }).filter((name) => /\.m?js$/.test(name));
  expect(built).toContain('handlers.mjs');
  expect(built.filter((name) => /pglite|dynalite/i.test(readFileSync(join(cwd, 'dist', name), 'utf8')))).toEqual([]);
});

test('another service is refused, with the ways out', async () => {
  const files = withHandler(
    `import { Sqs } from 'beanboot/starters/aws'; import { ListQueuesCommand } from '@aws-sdk/client-sqs';`,
    'Sqs',
    'return client.send(new ListQueuesCommand({}));',
  );
  const dev = await startDev(projectWith(['@aws-sdk/client-sqs'], files), { env });
  expect(await dev.text()).toMatch(/A call to sqs was refused.*--aws/);
});

// Its own look-up leads the name back to the dev server, so nothing leaves this machine whether it is refused or not.
const REACH_OUT = `import { connect } from 'node:net';
  export const handler = ({ headers }) => new Promise((done) => {
    const lookup = (_, { all }, found) => (all ? found(null, [{ address: '127.0.0.1', family: 4 }]) : found(null, '127.0.0.1', 4));
    const report = (outcome) => done({ outcome, key: process.env.AWS_ACCESS_KEY_ID, profile: process.env.AWS_PROFILE });
    const socket = connect({ host: 'db.invalid.rds.amazonaws.com', port: headers['x-forwarded-port'], lookup });
    socket.on('connect', () => (socket.destroy(), report('connected'))).on('error', ({ message }) => report(message));
  });`;

test.each([
  { args: [], sees: { outcome: expect.stringContaining('run it with --aws'), key: 'dummy' } },
  { args: ['--aws'], sees: { outcome: 'connected', key: 'mine', profile: 'work' } },
])("with the flags $args, a service sees $sees.key for the user's key", async ({ args, sees }) => {
  const dev = await startDev(project({ 'src/handlers.ts': REACH_OUT }), {
    args,
    env: { AWS_ACCESS_KEY_ID: 'mine', AWS_PROFILE: 'work' },
  });
  expect(JSON.parse(await dev.text())).toEqual(sees);
});
