import { activeProfiles, all, autoConfiguration, configuration, createContext, onModule, token } from 'beanboot';
import { contextRunner, invoke } from 'beanboot/testing';
import { expect, test, vi } from 'vitest';
import { failureOf } from '@test/failure';
import { node, project } from '@test/project';

const Name = token('name');

test('a runner is immutable, and sees no variable of the process', async () => {
  const base = contextRunner().withProfiles('a');
  base.withBean(Name, 'x').withProfiles('b');
  await base.withEnv({ GIVEN: '1' }).run((context) => {
    const { environment } = context;
    expect(context.hasSingle(Name)).toBe(false);
    expect(activeProfiles(environment)).toEqual(['a']);
    expect(environment.get('given')).toBe('1');
    expect(environment.get('path')).toBe(undefined);
  });
});

test('property pairs split at the first = or :, and later ones win', () =>
  contextRunner()
    .withProperties(' a = x:y ', 'b: u=v', 'c', { maxSize: 1, deep: { list: [1, 2], kept: 1 } }, 'max-size=2', {
      'deep.list': [3],
    })
    .run(({ environment }) => {
      const keys = ['a', 'b', 'c', 'maxSize', 'deep.list[0]', 'deep.list[1]', 'deep.kept'];
      expect(keys.map((key) => environment.get(key))).toEqual(['x:y', 'u=v', '', '2', '3', undefined, '1']);
    }));

test('whatever the order of calls, beans come before initializers, configurations and auto-configurations', () =>
  contextRunner()
    .withImports(
      autoConfiguration('auto').define((c) => c.bean(Name).value('auto')),
      configuration('own').define((c) => c.bean(Name).value('own')),
    )
    .withInitializers((c) => c.bean(Name).named('init').value('initializer'))
    .withBean(Name, 'bean')
    .run((context) => {
      expect(context.get(all(Name))).toEqual(['bean', 'initializer', 'own', 'auto']);
      expect(context.hasNamed('init')).toBe(true);
      expect(context.hasNamed('name')).toBe(false);
      expect(context.hasSingle(Name)).toBe(false);
    }));

test('modules can be hidden, beans overridden, and a parent given', async () => {
  const runner = contextRunner().withBeans((c) => c.bean(Name).when(onModule('vitest/config')).value('real'));
  expect(await runner.run((context) => context.get(Name))).toBe('real');
  expect(await runner.withoutModules('vitest').run((context) => context.has(Name))).toBe(false);
  expect(await runner.withOverride(Name, 'fake').run((context) => context.get(Name))).toBe('fake');
  const parent = createContext();
  parent.bean(Name).value('inherited');
  expect(
    await contextRunner()
      .withParent(parent)
      .run((context) => context.hasSingle(Name)),
  ).toBe(true);
});

test('a failed start is captured, and any other use of the context then fails', () =>
  contextRunner()
    .withBeans((c) => c.bean(Name).factory([token('absent')], () => 1))
    .run(async (context) => {
      expect(context.failure.code).toBe('MISSING_BEAN');
      expect((await context.report()).problems.length).toBe(1);
      for (const use of ['get', 'has', 'resolve', 'hasSingle'])
        expect((await failureOf(() => context[use](Name))).message).toContain('needs absent');
    }));

test('the context is closed when the test throws, and prepare builds nothing', async () => {
  const create = vi.fn();
  const dispose = vi.fn();
  const runner = contextRunner().withBeans((c) => c.bean(Name).factory(create).dispose(dispose));
  await runner.prepare(() => expect(create).not.toHaveBeenCalled());
  await expect(runner.run(() => Promise.reject(new Error('assertion')))).rejects.toThrow('assertion');
  expect(dispose).toHaveBeenCalledOnce();
});

test('invoke gives a new request id and a running deadline, and enforces the timeout', async () => {
  const [one, two] = await Promise.all(
    [1, 2].map((event) => invoke((_, context) => context, event, { context: { functionName: 'f' } })),
  );
  expect(one).toMatchObject({
    invokedFunctionArn: expect.stringMatching(/:function:f$/),
    logGroupName: '/aws/lambda/f',
  });
  expect(one.awsRequestId).not.toBe(two.awsRequestId);
  await vi.waitFor(() => expect(one.getRemainingTimeInMillis()).toBeLessThan(30_000));
  expect((await failureOf(invoke(() => new Promise(() => {}), {}, { timeout: 5 }))).code).toBe('TIMEOUT');
});

test('the kit works under node:test', async () => {
  const cwd = project({
    'kit.test.js': `import assert from 'node:assert';
      import { test } from 'node:test';
      import { token } from 'beanboot';
      import { lambdaHandler } from 'beanboot/lambda';
      import { contextRunner, invoke } from 'beanboot/testing';
      const Name = token('name');
      test('passes', () => contextRunner().withBean(Name, 'Ada').run(async (context) =>
        assert.equal(await invoke(lambdaHandler(context, [Name], (event, name) => event + name), 'Hi '), 'Hi Ada')));
      test('fails', () => contextRunner().run((context) => assert(context.has(Name))));`,
  });
  expect((await node(['--test', '--test-reporter=tap'], { cwd })).stdout).toMatch(
    /^ok 1 - passes[^]*^not ok 2 - fails/m,
  );
});
