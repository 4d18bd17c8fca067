import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { App, CfnParameter, Stack } from 'aws-cdk-lib';
import { Runtime } from 'aws-cdk-lib/aws-lambda';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { BeanbootFunction } from 'beanboot/cdk';
import { expect, test } from 'vitest';
import { folder, node, project } from '@test/project';

const HANDLERS = `import { onProfile, onProperty, prop, properties, token } from 'beanboot';
  import { createApplication } from 'beanboot/boot';
  import { lambdaHandler } from 'beanboot/lambda';
  import { secretsManager } from 'beanboot/starters/aws';
  const [Store, Mailer] = [token('store'), token('mailer')];
  const Settings = properties('shop', { name: prop.string(), port: prop.integer().default(1) });
  const context = createApplication({ sources: process.env.REMOTE ? [secretsManager('id', { prefix: 'db' })] : [] });
  context.bean(Store).when(onProperty('table')).value('store');
  context.bean(Mailer).when(onProperty('mail', { havingValue: 'ses' })).value('mailer');
  context.bean().when(onProfile('prod')).factory([properties('db', { password: prop.string() })], () => {});
  export const http = lambdaHandler(context, [Settings, Store], (_, { name }) => name);
  export const queue = lambdaHandler(context, [Mailer], () => {});
  await http.ready;`;

function stackWith(context) {
  const root = project({
    'svc/src/api.handlers.js': HANDLERS,
    'svc/application.yaml': 'shop.name: from a file\nmail: ses',
  });
  const app = new App({ outdir: folder(), context });
  const stack = new Stack(app, 'Test');
  const add = (id, props) =>
    new BeanbootFunction(stack, id, { entry: join(root, 'svc/src/api.handlers.js'), handler: 'http', ...props });
  return { app, add, deployed: new CfnParameter(stack, 'Deployed').valueAsString };
}

test('the functions of an entry share one asset, which runs, and variables added later count', async () => {
  const { app, add, deployed } = stackWith();
  add('Http').addEnvironment('TABLE', deployed);
  add('Queue', { handler: 'queue', environment: { TABLE: 'orders', SHOP_PORT: deployed, MAIL: `${deployed}-x` } });

  const { directory, stacks } = app.synth();
  const functions = Object.values(stacks[0].template.Resources).filter(({ Type }) => Type === 'AWS::Lambda::Function');
  expect(functions.map(({ Properties }) => `${Properties.Handler} on ${Properties.Runtime}`)).toEqual([
    'api-handlers.http on nodejs24.x',
    'api-handlers.queue on nodejs24.x',
  ]);
  const assets = readdirSync(directory).filter((name) => name.startsWith('asset.'));
  expect(assets).toHaveLength(1);

  const call = `console.log(await (await import('./api-handlers.mjs')).http({}, {}))`;
  const { stdout } = await node(['--input-type=module', '-e', call], {
    cwd: join(directory, assets[0]),
    env: { TABLE: 'orders' },
  });
  expect(stdout).toBe('from a file\n');
});

test("each function's faults fail the synth, and what only a deployment or a source can know does not", () => {
  const { app, add, deployed } = stackWith();
  const environment = { TABLE: deployed };
  add('LacksBean');
  add('BadValue', { environment: { ...environment, SHOP_PORT: 'eighty' } });
  add('LacksSecret', { environment: { ...environment, BEANBOOT_PROFILES_ACTIVE: 'prod' } });
  add('NoSuchExport', { environment, handler: 'htp' });
  add('HasSource', { environment: { ...environment, BEANBOOT_PROFILES_ACTIVE: 'prod', REMOTE: '1' } });
  add('UnknownProfile', { environment: { ...environment, BEANBOOT_PROFILES_ACTIVE: deployed } });
  add('Unchecked', { check: false });

  let message = '';
  try {
    app.synth();
  } catch (error) {
    ({ message } = error);
  }
  expect(message.match(/\[Test\/\w+\].*/g).sort()).toEqual([
    expect.stringMatching(/BadValue.*shop.port is "eighty"/),
    expect.stringMatching(/LacksBean.*The handler http needs store/),
    expect.stringMatching(/LacksSecret.*db.password is not set/),
    expect.stringMatching(/NoSuchExport.*Did you mean http\?/),
  ]);
});

test('a stack that CDK does not bundle is neither built nor checked', () => {
  const { app, add } = stackWith({ 'aws:cdk:bundling-stacks': [] });
  add('LacksBean');
  expect(readdirSync(app.synth().directory).filter((name) => name.startsWith('asset.'))).toEqual([]);
});

test('an entry that is missing or cannot be bundled is named', () => {
  const { add } = stackWith();
  expect(() => add('Gone', { entry: 'gone.ts' })).toThrow(/The entry of Gone, .*gone.ts, is no file/);
  const entry = join(project({ 'bad.js': 'import "absent";' }), 'bad.js');
  expect(() => add('Bad', { entry })).toThrow(/bad.js:1: Could not resolve "absent"/);
});

test('a variable that an override of the template sets counts', () => {
  const { app, add } = stackWith();
  add('Http').node.defaultChild.addPropertyOverride('Environment.Variables.TABLE', 'orders');
  expect(() => app.synth()).not.toThrow();
});

test('a runtime that the bundle cannot run on is refused', () => {
  expect(() => stackWith().add('Old', { runtime: Runtime.NODEJS_18_X })).toThrow('Node.js 20 or later');
});

test('a handler that reports failed records gets a warning for each mapping that would drop them', () => {
  const root = project({
    'main.js': `import { createContext } from 'beanboot'; import { sqsHandler } from 'beanboot/lambda'; import { queue } from 'beanboot/resources';
      const context = createContext();
      export const reports = sqsHandler(context, [], () => {}, { reportBatchItemFailures: true });
      export const throws = sqsHandler(context, [], () => {});
      export const fed = sqsHandler(context, [], () => {}, { from: queue('work') });`,
  });
  const app = new App({ outdir: folder() });
  const stack = new Stack(app, 'Test');
  const queue = new Queue(stack, 'Queue');
  const add = (id, handler, environment) =>
    new BeanbootFunction(stack, id, { entry: join(root, 'main.js'), handler, environment });
  add('Heard', 'reports').addEventSource(new SqsEventSource(queue, { reportBatchItemFailures: true }));
  const deaf = [
    add('Deaf', 'reports'),
    add('Aliased', 'reports').addAlias('live'),
    add('Told', 'fed', { BEANBOOT_LAMBDA_REPORT_BATCH_ITEM_FAILURES: 'true' }),
  ];
  for (const target of [...deaf, add('Throws', 'throws'), add('Untold', 'fed')])
    target.addEventSource(new SqsEventSource(queue));

  const warned = app.synth().stacks[0].messages.filter(({ entry }) => /reportBatchItemFailures: true/.test(entry.data));
  expect(warned.map(({ id }) => id).sort()).toEqual(['/Test/Aliased', '/Test/Deaf', '/Test/Told']);
});
