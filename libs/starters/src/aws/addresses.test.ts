import { createContext } from 'beanboot';
import { createApplication } from 'beanboot/boot';
import { parameterStore, secretsManager, Sqs, sqsAutoConfiguration } from 'beanboot/starters/aws';
import { expect, onTestFinished, test } from 'vitest';
import { failureOf } from '@test/failure';
import { projectWith } from '@test/project';
import { httpServer } from '@test/servers';
import { warnings } from '@test/warnings';

/** Starts a context with one source, and gives the region that each of its calls was signed for. */
async function regionsAskedBy(source) {
  const regions = [];
  const server = await httpServer(({ headers }, _body, response) => {
    regions.push(headers.authorization.split('/')[2]);
    response.end('{"SecretString":"{}"}');
  });
  onTestFinished(server.stop);
  await createContext({ env: { AWS_ENDPOINT: server.url, AWS_REGION: 'us-east-1' }, sources: [source] }).refresh();
  return regions;
}

test.each([undefined, '', ' ', '${id}', '${id:}', '${id:}/'])(
  'an optional source with the id %j calls nothing',
  async (id) => {
    for (const make of [secretsManager, parameterStore])
      expect(await regionsAskedBy(make(id, { optional: true }))).toEqual([]);
  },
);

test('a blank id is a fault unless the source is optional, and so is a path with an unknown part', async () => {
  expect((await failureOf(regionsAskedBy(parameterStore('${id:}')))).message).toContain('Its id or path is blank');
  expect((await failureOf(regionsAskedBy(parameterStore('/shop/${stage}', { optional: true })))).message).toContain(
    '${stage}',
  );
});

test('the root of Parameter Store can still be asked for', async () => {
  for (const path of ['/', '${path:/}'])
    expect(await regionsAskedBy(parameterStore(path, { optional: true }))).toEqual(['us-east-1']);
});

test("a secret's ARN says which region to ask", async () => {
  expect(
    await regionsAskedBy(secretsManager('arn:aws:secretsmanager:eu-west-1:123456789012:secret:db-AbCdEf')),
  ).toEqual(['eu-west-1']);
});

const ON_LAMBDA = { AWS_LAMBDA_FUNCTION_NAME: 'f', BEANBOOT_LAMBDA_REHEARSE: 'false', AWS_REGION: 'us-east-1' };

test.each([
  { where: 'on Lambda', env: ON_LAMBDA, region: 'us-east-1', count: 1 },
  { where: 'on Lambda in that region', env: { ...ON_LAMBDA, AWS_REGION: 'eu-west-1' }, region: 'eu-west-1', count: 0 },
  {
    where: 'with a region for the service',
    env: { ...ON_LAMBDA, AWS_SQS_REGION: 'eu-west-1' },
    region: 'eu-west-1',
    count: 0,
  },
  { where: 'off Lambda', env: { AWS_REGION: 'us-east-1' }, region: 'us-east-1', count: 0 },
])("$where, a file's aws.region gets $count warnings", async ({ env, region, count }) => {
  const warned = warnings();
  const root = projectWith(['@aws-sdk/client-sqs'], { 'application.yaml': 'aws.region: eu-west-1' });
  await using context = createApplication({ root, env }).import(sqsAutoConfiguration);
  expect(await (await context.resolve(Sqs)).config.region()).toBe(region);
  expect(warned()).toEqual(
    Array(count).fill(expect.stringMatching(/aws\.region is eu-west-1 \(application\.yaml:1\)/)),
  );
});
