import { Duration, RemovalPolicy, Stack } from 'aws-cdk-lib';
import { CorsHttpMethod, HttpApi } from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpJwtAuthorizer, HttpLambdaAuthorizer } from 'aws-cdk-lib/aws-apigatewayv2-authorizers';
import { AttributeType, StreamViewType, Table, TableV2 } from 'aws-cdk-lib/aws-dynamodb';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { AwsSolutionsChecks } from 'cdk-nag';
import { expect, test } from 'vitest';
import { pythonTool } from '@test/moto';
import { textOf } from '@test/pages';
import { execute } from '@test/project';
import { HEAD, projectWithoutSdk, serviceProject, SHOP, stackFor } from '@test/shop';

const jwt = (id = 'Users') => new HttpJwtAuthorizer(id, 'https://issuer.example', { jwtAudience: ['shop'] });
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, it]) => [name, change(it)]));
const routesIn = (synthesized) =>
  Object.values(synthesized.all('ApiGatewayV2::Route')).map((it) => `${it.RouteKey} ${it.AuthorizationType}`);

async function expectToPassLint({ templateFullPath }) {
  // conda-forge's launcher names a module that this version lacks, so this calls the package's own entry point.
  const main = ['-W', 'ignore', '-c', 'import sys; from cfnlint.runner import main; sys.exit(main())'];
  // W3005 is of the dependencies that CDK writes out although a reference implies them.
  const result = await execute(pythonTool('python'), [
    ...main,
    '--ignore-checks',
    'W3005',
    '--template',
    templateFullPath,
  ]);
  expect(result).toEqual({ code: 0, stdout: '', stderr: '' });
}

test('the whole shop is bundled once, passes its checks, and has safe defaults', async () => {
  const { add, synth } = stackFor(serviceProject(SHOP));
  const service = add({ defaults: { check: true }, functions: { place: { timeout: Duration.seconds(20) } } });
  const stack = synth();

  expect([service.functions.place.node.id, service.resources.incoming instanceof Queue, stack.warnings]).toEqual([
    'place',
    true,
    [],
  ]);
  const keys = Object.keys(service.functions).map((name) => stack.all('Lambda::Function')[name].Code.S3Key);
  expect([keys.length, new Set(keys).size]).toEqual([9, 1]);
  expect(routesIn(stack)).toEqual(['ANY /admin/{proxy+} AWS_IAM', '$default AWS_IAM']);

  const queues = stack.all('SQS::Queue');
  const fed = Object.entries(queues).filter(([, it]) => it.RedrivePolicy);
  expect(fed.map(([name, it]) => [name, it.VisibilityTimeout, it.RedrivePolicy])).toEqual(
    [
      ['bill/Queue', 90],
      ['mail/Queue', 90],
      ['track/Queue', 90],
      ['incoming queue', 120],
      ['steps queue', 90],
    ].map(([name, seconds]) => [
      name,
      seconds,
      { deadLetterTargetArn: `<${name} dead letters.Arn>`, maxReceiveCount: 5 },
    ]),
  );
  expect(queues['steps queue dead letters']).toMatchObject({ FifoQueue: true, MessageRetentionPeriod: 14 * 86_400 });

  const mappings = stack.all('Lambda::EventSourceMapping');
  expect(Object.values(mappings).map((it) => it.FunctionResponseTypes)).toEqual(
    Array(6).fill(['ReportBatchItemFailures']),
  );
  expect(mappings['audit/Trigger']).toMatchObject({
    EventSourceArn: '<orders table.StreamArn>',
    MaximumRetryAttempts: 5,
    DestinationConfig: { OnFailure: { Destination: '<audit/Failures.Arn>' } },
  });
  expect(stack.all('SNS::Subscription')['bill/Subscription']).toMatchObject({
    RedrivePolicy: { deadLetterTargetArn: '<bill/Queue dead letters.Arn>' },
  });
  expect(stack.all('Events::Rule')['track/Rule']).toMatchObject({
    EventPattern: { source: ['shop'], 'detail-type': ['Shipped'] },
    Targets: [{ Arn: '<track/Queue.Arn>', DeadLetterConfig: { Arn: '<track/Queue dead letters.Arn>' } }],
  });
  expect(stack.all('Scheduler::Schedule')['nightly/Schedule']).toMatchObject({
    ScheduleExpression: 'rate(1 day)',
    Target: { DeadLetterConfig: { Arn: '<nightly/Dead letters.Arn>' } },
  });
  expect(stack.all('Lambda::Function').nightly.DeadLetterConfig).toEqual({ TargetArn: '<nightly/Dead letters.Arn>' });

  expect(mapValues({ ...stack.all('DynamoDB::Table'), ...stack.all('S3::Bucket') }, (it) => it.DeletionPolicy)).toEqual(
    {
      'orders table': 'Retain',
      'receipts bucket': 'Retain',
      'audit/Failures': 'Retain',
    },
  );
  expect(stack.all('DynamoDB::Table')['orders table']).toMatchObject({
    GlobalSecondaryIndexes: [
      { IndexName: 'byCustomer', KeySchema: [{ AttributeName: 'customer' }, { AttributeName: 'placedAt' }] },
    ],
    TimeToLiveSpecification: { AttributeName: 'expiresAt' },
    StreamSpecification: { StreamViewType: 'NEW_AND_OLD_IMAGES' },
  });
  expect(stack.variablesOf('place')).toEqual({
    BEANBOOT_MAIN_LAZY_INITIALIZATION: 'true',
    BEANBOOT_LAMBDA_REPORT_BATCH_ITEM_FAILURES: 'true',
    ORDERS_TABLE: '<orders table>',
    PLACED_TOPIC: '<placed topic>',
  });
  await expectToPassLint(stack);
});

test("the manual explains each of cdk-nag's findings", () => {
  const { app, add, synth } = stackFor(serviceProject(SHOP));
  add();
  const { violations } = new AwsSolutionsChecks(app).validateScope(app);
  synth();
  const found = [...new Set(violations.map(({ ruleName }) => /^AwsSolutions-\w+/.exec(ruleName)[0]))].sort();
  expect(found).toEqual(Array.from(textOf('docs/service.md').matchAll(/^\| `(AwsSolutions-\w+)`/gm), ([, it]) => it));
});

test('every construct takes props, or gives way to one that exists', async () => {
  const { stack, add, synth } = stackFor(serviceProject(SHOP));
  const [key, partitionKey] = [new Key(stack, 'Key'), { name: 'id', type: AttributeType.STRING }];
  const orders = new TableV2(stack, 'Old', {
    partitionKey,
    timeToLiveAttribute: 'expiresAt',
    dynamoStream: StreamViewType.NEW_AND_OLD_IMAGES,
  });
  const service = add({
    api: { authorizer: jwt(), cors: { allowOrigins: ['https://shop.example'], allowMethods: [CorsHttpMethod.ANY] } },
    resources: {
      orders,
      receipts: { versioned: true, removalPolicy: RemovalPolicy.DESTROY },
      placed: { masterKey: key },
      incoming: { encryptionMasterKey: key },
    },
    functions: {
      admin: { trigger: { authorizer: jwt('Admins') } },
      place: { trigger: { batchSize: 50, maxBatchingWindow: Duration.seconds(5) } },
      mail: { trigger: { prefix: 'new mail/é' } },
      nightly: { trigger: { timeZone: 'Europe/Berlin', enabled: false } },
    },
  });
  orders.addGlobalSecondaryIndex({
    indexName: 'byCustomer',
    partitionKey: { name: 'customer', type: AttributeType.STRING },
    sortKey: { name: 'placedAt', type: AttributeType.NUMBER },
  });
  const result = synth();

  expect([service.resources.orders, result.all('DynamoDB::Table'), result.variablesOf('admin').ORDERS_TABLE]).toEqual([
    orders,
    {},
    '<Old>',
  ]);
  expect(result.all('S3::Bucket')['receipts bucket']).toMatchObject({
    VersioningConfiguration: { Status: 'Enabled' },
    DeletionPolicy: 'Delete',
  });
  expect(result.all('SQS::Queue')['incoming queue'].VisibilityTimeout).toBe(95);
  expect(result.all('Scheduler::Schedule')['nightly/Schedule']).toMatchObject({
    ScheduleExpressionTimezone: 'Europe/Berlin',
    State: 'DISABLED',
  });
  expect(JSON.stringify(result.template)).toContain('"Value":"new+mail/%C3%A9"');
  const onKey = (name) => result.grantsOf(name).filter((it) => it.includes('<Key'));
  expect([onKey('http'), onKey('admin')]).toEqual([
    ['kms:Decrypt on <Key.Arn>', 'kms:GenerateDataKey* on <Key.Arn>'],
    [],
  ]);

  // No route takes a preflight request, so the gateway answers it.
  const routes = routesIn(result);
  expect([routes.length, routes.filter((it) => /^(OPTIONS|ANY|\$default)/.test(it) || !it.endsWith(' JWT'))]).toEqual([
    18,
    [],
  ]);
  expect(new Set(Object.values(result.all('ApiGatewayV2::Route')).map((it) => it.AuthorizerId)).size).toBe(2);
  await expectToPassLint(result);
});

const TWO_APIS = `${HEAD} const context = createContext();
  export const http = httpHandler(context, routes([], nothing));
  export const hook = httpHandler(context, routes([], nothing), { serves: ['POST /hook'] });`;

test.each([
  ['api.public', () => ({ api: { public: true } }), ['NONE', 'NONE']],
  [
    "one function's trigger",
    () => ({ api: { authorizer: jwt() }, functions: { hook: { trigger: { public: true } } } }),
    ['NONE', 'JWT'],
  ],
  [
    'nothing, with one exception to public',
    () => ({ api: { public: true }, functions: { hook: { trigger: { public: false } } } }),
    ['AWS_IAM', 'NONE'],
  ],
  ["nothing, on an API of the stack's own", (stack) => ({ api: new HttpApi(stack, 'Own') }), ['AWS_IAM', 'AWS_IAM']],
  [
    'nothing, on one with an authorizer',
    (stack) => ({ api: new HttpApi(stack, 'Own', { defaultAuthorizer: jwt() }) }),
    ['JWT', 'JWT'],
  ],
])('routes are opened by %s', (_, propsFor, [hook, http]) => {
  const { stack, add, synth } = stackFor(projectWithoutSdk(TWO_APIS));
  add(propsFor(stack));
  expect(routesIn(synth())).toEqual([`POST /hook ${hook}`, `$default ${http}`]);
});

test('logical ids depend on names alone, and two stages or services share no physical name', () => {
  const [dev, prod] = [
    stackFor(serviceProject(SHOP), { stackName: 'dev' }),
    stackFor(
      serviceProject(
        SHOP.replace(
          'export const http',
          `export const aaa = sqsHandler(context, [table('first', { key: ['id'] })], nothing, { from: Placed });\n$&`,
        ),
      ),
      { stackName: 'prod' },
    ),
  ];
  dev.add();
  prod.add({ defaults: { memorySize: 1024 } });
  prod.add({}, 'Other');
  const [before, after] = [dev, prod].map((it) => it.synth().template.Resources);
  expect(Object.keys(before).filter((id) => !after[id])).toEqual([]);

  const names = [before, after]
    .flatMap(Object.values)
    .flatMap(({ Properties = {} }) =>
      Object.entries(Properties).flatMap(([key, it]) =>
        /^(Queue|Topic|Table|Bucket|Role|Function|)Name$/.test(key) && typeof it === 'string' ? it : [],
      ),
    );
  expect([names.length, new Set(names).size]).toEqual([6, 6]);
});

const sound = `${HEAD} const context = createContext();
  export const place = sqsHandler(context, [Orders], nothing, { from: Incoming });
  export const step = sqsHandler(context, [], nothing, { from: Steps });
  export const nightly = lambdaHandler(context, [], nothing, { schedule: 'rate(1 day)' });`;
const also = (more) => `${sound}\n${more}`;
const triggerOf = (name, trigger) => () => ({ functions: { [name]: { trigger } } });
const id = { name: 'id', type: AttributeType.STRING };

test.each([
  ['a misspelt function', sound, () => ({ functions: { plase: {} } }), 'Did you mean place?'],
  ['a misspelt resource', sound, () => ({ resources: { order: {} } }), 'Did you mean orders?'],
  [
    "a prop of another kind's trigger",
    sound,
    triggerOf('place', { timeZone: 'UTC' }),
    'timeZone is not a prop of the trigger of a queue',
  ],
  ['a large batch without a window', sound, triggerOf('place', { batchSize: 11 }), 'without a maxBatchingWindow'],
  ['a window on FIFO', sound, triggerOf('step', { maxBatchingWindow: Duration.seconds(1) }), 'remove the window'],
  ['an unknown time zone', sound, triggerOf('nightly', { timeZone: 'Europe/Berln' }), 'is no time zone'],
  [
    'a visibility under the timeout',
    sound,
    () => ({ resources: { incoming: { visibilityTimeout: Duration.seconds(5) } } }),
    'a visibilityTimeout of 90 seconds',
  ],
  [
    'a construct of another kind',
    sound,
    (stack) => ({ resources: { orders: new Topic(stack, 'T') } }),
    'which is no table',
  ],
  [
    'a standard queue for a FIFO one',
    sound,
    (stack) => ({ resources: { steps: new Queue(stack, 'Q') } }),
    'declared with fifo',
  ],
  [
    'a table with another key',
    sound,
    (stack) => ({
      resources: { orders: new TableV2(stack, 'T', { partitionKey: { ...id, type: AttributeType.NUMBER } }) },
    }),
    'declared with the key [id], and Test/T has [id:N]',
  ],
  [
    'a table without the index',
    sound,
    (stack) => ({ resources: { orders: new TableV2(stack, 'T', { partitionKey: id }) } }),
    'the index byCustomer, which Test/T lacks',
  ],
  [
    'an address given by hand',
    sound,
    () => ({ defaults: { environment: { ORDERS_TABLE: 'old' } } }),
    'give the construct in resources',
  ],
  [
    'an address that the bundle has fixed',
    sound.replace('= createContext', '= createApplication'),
    () => ({ properties: { 'orders.table': 'old' } }),
    'would never be used',
  ],
  [
    'a table without a stream',
    also('export const audit = dynamoDbStreamHandler(context, [], nothing, { from: Orders });'),
    (stack) => ({ resources: { orders: TableV2.fromTableName(stack, 'T', 'old') } }),
    'import it with its tableStreamArn',
  ],
  [
    'two handlers of the same objects',
    also(['a', 'b'].map((it) => `export const ${it} = sqsHandler(context, [], nothing, { from: Receipts });`).join('')),
    triggerOf('a', { prefix: 'in/' }),
    'a prefix or suffix of its own',
  ],
  [
    'scopes on a public route',
    TWO_APIS,
    () => ({ api: { public: true }, functions: { hook: { trigger: { authorizationScopes: ['a'] } } } }),
    'only a JWT authorizer checks',
  ],
  ['scopes under IAM', TWO_APIS, () => ({ api: { authorizationScopes: ['a'] } }), 'only a JWT authorizer checks'],
  [
    'a missing bean',
    also(`export const a = lambdaHandler(context, [token('mailer')], nothing);`),
    () => ({}),
    'a needs mailer',
  ],
])('%s fails the synth, with the fix', (_, source, propsFor, message) => {
  const { stack, add, synth } = stackFor(projectWithoutSdk(source));
  expect(() => (add(propsFor(stack)), synth())).toThrow(message);
});

test('two services cannot both serve the rest of one API', () => {
  const { stack, add } = stackFor(projectWithoutSdk(TWO_APIS));
  const api = new HttpApi(stack, 'Own');
  add({ api });
  expect(() => add({ api }, 'Other')).toThrow('serves POST /hook already');
});

test('a loop, and a queue that would lose or repeat messages, get warnings', () => {
  const { stack, add, synth } = stackFor(
    serviceProject(also('export const resize = sqsHandler(context, [Receipts], nothing, { from: Receipts });')),
  );
  add({ resources: { incoming: new Queue(stack, 'Old'), receipts: Bucket.fromBucketName(stack, 'B', 'old') } });
  expect(synth().warnings).toEqual(
    ['resize -> bucket receipts -> resize', 'a visibilityTimeout of 90 seconds', 'Give Test/Old a deadLetterQueue'].map(
      (it) => expect.stringContaining(it),
    ),
  );
});

test("scopes go with the API's authorizer, and a function of the service can be another one", () => {
  const { add, synth } = stackFor(
    projectWithoutSdk(`${TWO_APIS} export const guard = lambdaHandler(context, [], nothing);`),
  );
  const authorizer = ({ guard }) => new HttpLambdaAuthorizer('Guard', guard);
  add({
    api: { authorizer: jwt(), authorizationScopes: ['shop'] },
    functions: { http: { trigger: { public: false } }, hook: { trigger: { authorizer } } },
  });
  const routes = Object.values(synth().all('ApiGatewayV2::Route'));
  expect(routes.map((it) => [it.AuthorizationType, it.AuthorizationScopes])).toEqual([
    ['CUSTOM', undefined],
    ['JWT', ['shop']],
  ]);
});

test('a prop that is undefined leaves its default, one key can serve everything, and data can be in another stack or account', async () => {
  const { app, stack, add, synth } = stackFor(
    projectWithoutSdk(`${HEAD} const context = createContext();
      export const audit = dynamoDbStreamHandler(context, [table('far', { key: ['id'] }).read], nothing, { from: Orders });
      export const mail = sqsHandler(context, [], nothing, { from: Receipts });
      export const scan = sqsHandler(context, [], nothing, { from: bucket('uploads') });
      export const nightly = lambdaHandler(context, [], nothing, { schedule: 'rate(1 day)' });`),
  );
  const [key, far] = [new Key(stack, 'Key'), 'arn:aws:dynamodb:eu-west-1:222222222222:table/far'];
  add({
    defaults: { timeout: undefined },
    resources: {
      receipts: { encryptionKey: key, removalPolicy: undefined },
      uploads: new Bucket(new Stack(app, 'Data'), 'Uploads'),
      far: Table.fromTableArn(stack, 'Far', far),
    },
    functions: {
      audit: { trigger: { onFailure: undefined, retryAttempts: undefined } },
      mail: { trigger: { queue: { encryptionMasterKey: key } } },
      nightly: { trigger: { deadLetterQueue: new Queue(stack, 'Failed', { encryptionMasterKey: key }) } },
    },
  });
  const result = synth();
  expect(result.all('Lambda::EventSourceMapping')['audit/Trigger']).toMatchObject({
    MaximumRetryAttempts: 5,
    DestinationConfig: { OnFailure: {} },
  });
  expect([result.all('Lambda::Function').audit.Timeout, result.variablesOf('audit').FAR_TABLE]).toEqual([15, far]);
  expect(JSON.stringify(result.all('IAM::Policy')['nightly/Scheduler role/DefaultPolicy'])).toContain(
    'kms:GenerateDataKey*',
  );
  await expectToPassLint(result);
});
