import { CfnParameter } from 'aws-cdk-lib';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { bucket, bus, queue, table, topic, transactWrite } from 'beanboot/resources';
import { expect, test } from 'vitest';
import { open, range } from '@test/resources/open';
import { scriptedAws } from '@test/resources/scripted-aws';
import { HEAD, serviceProject, stackFor } from '@test/shop';

const key = { id: 'a' };

/** For each view, a use of each of its methods. */
const USES = {
  readOrders: {
    get: (it) => it.get(key),
    getAll: (it) => it.getAll([key]),
    query: (it) => Promise.all([it.query(key).all(), it.query({ customer: 'a' }, { index: 'byCustomer' }).all()]),
    scan: (it) => Promise.all([it.scan().all(), it.scan({ index: 'byCustomer' }).all()]),
  },
  writeOrders: {
    put: (it) => it.put(key),
    update: (it) => it.update(key, { add: { n: 1 } }),
    delete: (it) => it.delete(key),
    putAll: (it) => it.putAll([key]),
    deleteAll: (it) => it.deleteAll([key]),
    staged: ({ staged }) =>
      transactWrite(
        ...Object.values(staged).map((stage, at) =>
          stage({ id: `${at}` }, ...(stage === staged.update ? [{ add: { n: 1 } }] : [])),
        ),
      ),
  },
  readFiles: {
    get: (it) => it.get('a'),
    list: (it) => it.list().all(),
    downloadUrl: async (it) => fetch(await it.downloadUrl('a')),
  },
  writeFiles: {
    put: async (it) => {
      await it.put('a', '');
      await it.put('a', Buffer.alloc(9 * 2 ** 20));
      await expect(it.put('a', ReadableStream.from([Buffer.alloc(9 * 2 ** 20), null]))).rejects.toThrow();
    },
    delete: (it) => it.delete('a'),
    uploadUrl: async (it) => fetch(await it.uploadUrl('a'), { method: 'PUT' }),
  },
  send: { send: (it) => it.send(1), sendAll: (it) => it.sendAll(range(2)) },
  publish: { publish: (it) => it.publish(1), publishAll: (it) => it.publishAll(range(2)) },
  emit: { publish: (it) => it.publish({}), publishAll: (it) => it.publishAll([{}]) },
};

/** What IAM asks of a call, by AWS's reference of actions. */
function demandsOf({ operation, input, method, url }) {
  const table = '<orders table.Arn>';
  if (operation === 'TransactWriteItems')
    return input.TransactItems.map((it) => `dynamodb:${Object.keys(it)[0]}Item on ${table}`);
  if (/Item$|Query|Scan/.test(operation))
    return `dynamodb:${operation} on ${table}${input.IndexName ? `/index/${input.IndexName}` : ''}`;
  if (/^SendMessage/.test(operation)) return 'sqs:SendMessage on <incoming queue.Arn>';
  if (/^Publish/.test(operation)) return 'sns:Publish on <placed topic>';
  if (operation) return `events:${operation} on <events bus.Arn>`;
  if (url.includes('list-type')) return 's3:ListBucket on <receipts bucket.Arn>';
  const action = {
    GET: 'GetObject',
    PUT: 'PutObject',
    POST: 'PutObject',
    DELETE: url.includes('uploadId') ? 'AbortMultipartUpload' : 'DeleteObject',
  }[method];
  return `s3:${action} on <receipts bucket.Arn>/*`;
}

test("each view's role allows exactly the calls of its own methods, and so none of the other view's", async () => {
  const dependencies = {
    readOrders: 'Orders.read',
    writeOrders: 'Orders.write',
    readFiles: 'Receipts.read',
    writeFiles: 'Receipts.write',
    send: 'Incoming',
    publish: 'Placed',
    emit: `bus('events', { verify: true }).event('A', { source: 'a' })`,
  };
  const handlers = Object.entries(dependencies).map(
    ([name, it]) => `export const ${name} = lambdaHandler(context, [${it}], nothing);`,
  );
  const { add, synth } = stackFor(
    serviceProject(`${HEAD} const context = createApplication(); ${handlers.join('\n')}`),
  );
  add();
  const stack = synth();

  const { properties, calls } = await scriptedAws(({ operation, method, url }) => {
    if (!operation && (method === 'POST' || url.includes('list-type')))
      return '<Result><UploadId>u</UploadId></Result>';
  });
  const [Orders, Files] = [table('orders', { key: ['id'], indexes: { byCustomer: ['customer'] } }), bucket('files')];
  const types = [
    Orders.read,
    Orders.write,
    Files.read,
    Files.write,
    queue('incoming'),
    topic('placed'),
    bus('events', { verify: true }).event('A', { source: 'a' }),
  ];
  const demands = {};
  for (const [at, bean] of (await open(types, properties)).entries()) {
    const [name, uses] = Object.entries(USES)[at];
    expect(Object.keys(uses)).toEqual(Object.keys(bean).filter((member) => typeof bean[member] !== 'string'));
    for (const use of Object.values(uses)) await use(bean);
    demands[name] = [...new Set(calls.splice(0).flatMap(demandsOf))].sort();
    expect(stack.grantsOf(name), name).toEqual(demands[name]);
  }
  const shared = (one, other) => stack.grantsOf(one).filter((it) => demands[other].includes(it));
  expect([shared('readOrders', 'writeOrders'), shared('readFiles', 'writeFiles')]).toEqual([[], []]);
});

const resourcesOf = (stack, name) => [...new Set(stack.grantsOf(name).map((it) => /<(\w+) /.exec(it)[1]))].sort();

test('a function is granted what it reaches by any way, and nothing that only others do', () => {
  const { add, synth } = stackFor(
    serviceProject(`${HEAD}
      const parent = createContext();
      const [Inherited, Late, Fake] = [token('inherited'), token('late'), queue('fake')];
      parent.bean(Inherited).factory([queue('inherited')], nothing);
      const context = createApplication({ parent });
      context.bean(Late).factory([queue('late')], nothing);
      context.bean(Route).factory([queue('routed')], () => nothing);
      context.bean(Interceptor).factory([queue('intercepted')], () => (_, next) => next());
      context.bean().lazy(false).dependsOn(queue('eager')).value(1);
      context.bean().factory([queue('unused')], nothing);
      context.bean(Fake).value({});
      export const http = httpHandler(context);
      export const work = lambdaHandler(context, [lazy(Late), Inherited, Fake], nothing);`),
  );
  const service = add({ defaults: { check: true } });
  const stack = synth();
  expect(resourcesOf(stack, 'http')).toEqual(['eager', 'intercepted', 'routed']);
  expect(resourcesOf(stack, 'work')).toEqual(['eager', 'inherited', 'intercepted', 'late']);
  expect(Object.keys(service.resources).sort()).toEqual(['eager', 'inherited', 'intercepted', 'late', 'routed']);
});

test('a condition is decided by what the stack knows, and granted both ways where it cannot know', () => {
  const { stack, add, synth } = stackFor(
    serviceProject(`${HEAD}
      const [context, Sink] = [createApplication({ envPrefix: 'shop' }), token('sink')];
      context.bean(Sink).when(onProperty('fast')).factory([queue('fast')], nothing);
      context.bean(Sink).onMissing().factory([queue('slow')], nothing);
      context.bean(token('store')).lazy(false).when(onProperty('kept.queue')).factory([queue('kept')], nothing);
      export const [unset, on, open, late] = [1, 2, 3, 4].map(() => lambdaHandler(context, [Sink], nothing));`),
  );
  const deployed = new CfnParameter(stack, 'Fast').valueAsString;
  const service = add({
    defaults: { check: true },
    functions: { on: { environment: { SHOP_FAST: 'true' } }, open: { environment: { SHOP_FAST: deployed } } },
  });
  service.functions.late.addEnvironment('SHOP_FAST', 'true');
  const result = synth();
  expect(['unset', 'on', 'open'].map((name) => resourcesOf(result, name))).toEqual([
    ['kept', 'slow'],
    ['fast', 'kept'],
    ['fast', 'kept', 'slow'],
  ]);
  expect(result.variablesOf('late')).toMatchObject({
    SHOP_FAST_QUEUE: '<fast queue>',
    SHOP_BEANBOOT_MAIN_LAZY_INITIALIZATION: 'true',
  });
});

test('secret sources are granted by name, by ARN and by path, also for a variable that is added later', () => {
  const { stack, add, synth } = stackFor(
    serviceProject(
      `${HEAD}
      const sources = [secretsManager('\${stage}/db'), secretsManager('\${api.key}', { key: 'key', optional: true }), parameterStore('/shop/\${stage}/')];
      export const work = lambdaHandler(createApplication({ sources }), [], nothing);`,
      [],
      { 'application.yaml': 'stage: prod' },
    ),
  );
  add().functions.work.addEnvironment('API_KEY', new Secret(stack, 'Secret').secretArn);
  const arn = (service) => `arn:<Partition>:${service}:<Region>:<AccountId>`;
  expect(synth().grantsOf('work')).toEqual([
    'secretsmanager:GetSecretValue on <Secret>',
    'secretsmanager:GetSecretValue on <Secret>-??????',
    `secretsmanager:GetSecretValue on ${arn('secretsmanager')}:secret:prod/db-??????`,
    `ssm:GetParametersByPath on ${arn('ssm')}:parameter/shop/prod`,
    `ssm:GetParametersByPath on ${arn('ssm')}:parameter/shop/prod/*`,
  ]);
});

test('idempotency gets a table, or the one that its setting names, only where a handler asks for it', () => {
  const { add, synth } = stackFor(
    serviceProject(
      `${HEAD} const context = createApplication();
      export const [once, named] = [1, 2].map(() => lambdaHandler(context, [], nothing, { idempotency: true }));
      export const plain = lambdaHandler(context, [], nothing);`,
      ['@aws-lambda-powertools/idempotency', '@aws-sdk/client-dynamodb', '@aws-sdk/lib-dynamodb'],
    ),
  );
  add({ defaults: { check: true }, functions: { named: { environment: { POWERTOOLS_IDEMPOTENCY_TABLE: 'old' } } } });
  const stack = synth();
  const on = (arn) => ['Delete', 'Get', 'Put', 'Update'].map((verb) => `dynamodb:${verb}Item on ${arn}`);
  expect(['once', 'named', 'plain'].map((name) => stack.grantsOf(name))).toEqual([
    on('<idempotency table.Arn>'),
    on('arn:<Partition>:dynamodb:<Region>:<AccountId>:table/old'),
    [],
  ]);
  expect(stack.variablesOf('once').POWERTOOLS_IDEMPOTENCY_TABLE).toBe('<idempotency table>');
  expect(stack.all('DynamoDB::Table')['idempotency table'].TimeToLiveSpecification.AttributeName).toBe('expiration');
});
