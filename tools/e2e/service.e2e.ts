import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ADDRESSES, scriptedAws } from '@test/resources/scripted-aws';
import { serviceProject, SHOP, stackFor } from '@test/shop';
import { startRuntime } from './runtime-api.js';

/** What CloudFormation would put in the place of each reference. */
const DEPLOYED = {
  '<orders table>': 'orders',
  '<incoming queue>': ADDRESSES['incoming.queue'],
  '<steps queue>': `${ADDRESSES['incoming.queue']}.fifo`,
  '<placed topic>': ADDRESSES['placed.topic'],
  '<events bus>': 'events',
  '<receipts bucket>': 'receipts',
};

const order = { id: 'o1' };
const request = (method, rawPath, authorizer) => ({
  version: '2.0',
  rawPath,
  requestContext: { http: { method }, authorizer },
});
const messages = (good) => ({ Records: [{ messageId: 'good', body: JSON.stringify(good) }] });
const DONE = { batchItemFailures: [] };
const image = { id: { S: 'o1' } };

/** For each function: its event, its reply, and the calls that it makes. */
const CALLS = {
  http: [request('POST', '/orders', { jwt: { claims: { sub: 'o1' } } }), { statusCode: 202 }, ['SendMessage']],
  admin: [request('GET', '/admin/orders'), { statusCode: 200, body: '[]' }, ['Scan']],
  place: [
    { Records: [...messages(order).Records, { messageId: 'bad', body: '{}' }] },
    { batchItemFailures: [{ itemIdentifier: 'bad' }] },
    ['PutItem', 'Publish'],
  ],
  step: [messages(order), DONE, ['PutEvents']],
  bill: [messages(order), DONE, ['PUT']],
  mail: [messages({ Records: [{ eventName: 'ObjectCreated:Put', s3: { object: { key: 'o1' } } }] }), DONE, ['GET']],
  track: [messages({ source: 'shop', 'detail-type': 'Shipped', detail: order }), DONE, []],
  audit: [
    { Records: [{ eventName: 'INSERT', dynamodb: { SequenceNumber: '1', Keys: image, NewImage: image } }] },
    DONE,
    ['SendMessage'],
  ],
  nightly: [{ source: 'aws.scheduler', 'detail-type': 'Scheduled Event', detail: '{}' }, null, ['GetItem']],
};

test("each function's asset answers its own trigger's event under AWS's runtime client, with the template's variables", async () => {
  const { add, synth } = stackFor(serviceProject(SHOP));
  const service = add();
  const stack = synth();
  const { url, calls } = await scriptedAws();
  const node = process.env.LAMBDA_NODES?.split(':').at(-1) ?? process.execPath;
  expect(Object.keys(CALLS).sort()).toEqual(Object.keys(service.functions));

  for (const [name, [event, reply, operations]] of Object.entries(CALLS)) {
    const { Code, Handler, Environment } = stack.all('Lambda::Function')[name];
    const variables = Object.entries(Environment.Variables).map(([variable, value]) => [
      variable,
      DEPLOYED[value] ?? value,
    ]);
    const asset = join(stack.directory, `asset.${Code.S3Key.replace('.zip', '')}`);
    const runtime = await startRuntime(node, asset, Handler, {
      ...Object.fromEntries(variables),
      AWS_ENDPOINT_URL: url,
    });
    const { outcome, body } = await runtime.invoke(event);
    expect({
      name,
      outcome,
      reply: JSON.parse(body),
      calls: calls.splice(0).map((it) => it.operation ?? it.method),
    }).toMatchObject({
      name,
      outcome: 'response',
      reply,
      calls: operations,
    });
    runtime.child.kill('SIGKILL');
  }
});
