import { expect, test } from 'vitest';
import { beanboot, project } from '@test/project';

const invoke = (files, target = 'h.handler') => beanboot(['invoke', target, '-'], { cwd: project(files), input: '{}' });

test.each([
  {
    situation: '.js before .mjs',
    files: { 'h.js': 'export const handler = async () => 1;', 'h.mjs': 'export const handler = async () => 2;' },
    target: 'h.handler',
  },
  {
    situation: 'an export inside an object',
    files: { 'h.mjs': 'export const api = { v1: { run: async () => 1 } };' },
    target: 'h.api.v1.run',
  },
  {
    situation: 'an export of CommonJS that Node cannot name',
    files: { 'h.cjs': 'Object.assign(module.exports, { handler: async () => 1 });' },
    target: 'h.handler',
  },
  {
    situation: 'the request id in the store',
    files: {
      'h.mjs':
        'export const handler = async (_, { awsRequestId }) => +(awslambda.InvokeStore.getRequestId() === awsRequestId);',
    },
    target: 'h.handler',
  },
  {
    situation: 'the answer of a callback',
    files: { 'h.mjs': 'export const handler = (event, context, done) => void setTimeout(done, 1, null, 1);' },
    target: 'h.handler',
  },
])('invoke finds $situation', async ({ files, target }) => {
  expect(await invoke(files, target)).toMatchObject({ code: 0, stdout: '1\n' });
});

test('a handler streams through the awslambda global, and an object is written as JSON', async () => {
  const { stdout } = await invoke({
    'h.mjs': `export const handler = awslambda.streamifyResponse(async (event, stream, context) => {
      stream = awslambda.HttpResponseStream.from(stream, { statusCode: 201 });
      stream.write({ a: 1 });
      stream.end();
    });`,
  });
  expect(JSON.parse(stdout)).toMatchObject({ statusCode: 201, body: '{"a":1}' });
});

test.each([
  { what: 'an invocation', code: 'export const handler = async () => {\n  throw new RangeError("boom");\n};' },
  { what: 'the start', code: '\nthrow new RangeError("boom");' },
])('the stack of an error in $what is printed', async ({ code }) => {
  expect(await invoke({ 'h.mjs': code })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/RangeError: boom\n +at .*h\.mjs:2:/),
  });
});

test('a reply that JSON cannot hold fails the invocation', async () => {
  const { code, stdout } = await invoke({ 'h.mjs': 'export const handler = async () => 1n;' });
  expect({ code, type: JSON.parse(stdout).errorType }).toEqual({ code: 1, type: 'Runtime.JSONStringifyError' });
});

test('--timing splits a cold start into loading, stages, beans and the first call, which add up', async () => {
  const main = `import { createContext } from 'beanboot';
    import { lambdaHandler } from 'beanboot/lambda';
    const context = createContext();
    context.bean().named('slow').factory(() => new Promise((resolve) => setTimeout(resolve, 20)));
    export const handler = lambdaHandler(context, [], () => 1);`;
  const cwd = project({ 'main.js': main });
  const { stdout, stderr } = await beanboot(['invoke', 'main.js', '-', '--timing'], { cwd, input: '{}' });
  const rows = Array.from(stderr.matchAll(/^ +([\d.]+) ms {2}(.*)/gm), ([, ms, name]) => ({ name, ms: Number(ms) }));
  const stages = ['environment', 'imports', 'conditions', 'wiring', 'build'].map((name) => `stage: ${name}`);

  expect(stdout).toBe('1\n');
  expect(rows.map(({ name }) => name)).toEqual(['loading', ...stages, 'first call', 'in all', 'slow']);
  expect(rows.slice(0, -2).reduce((sum, { ms }) => sum + ms, 0)).toBeCloseTo(rows.at(-2).ms, 0);
});
