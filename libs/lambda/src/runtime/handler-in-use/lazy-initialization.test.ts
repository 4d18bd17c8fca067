import { createContext, lazy, LifecycleListener, named, processBeans, prop, properties, token } from 'beanboot';
import { lambdaHandler } from 'beanboot/lambda';
import { invoke } from 'beanboot/testing';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { bundled, printedBy } from '@test/bundles';
import { beanboot, project } from '@test/project';

afterEach(() => vi.unstubAllEnvs());

describe('a context', () => {
  const Used = token('used');
  const Unused = token('unused');

  function lazyContext(more) {
    const built = [];
    const context = createContext({ env: { BEANBOOT_MAIN_LAZY_INITIALIZATION: 'true' }, ...more });
    const bean = (type, dependencies = []) => context.bean(type).factory(dependencies, () => built.push(type.name));
    return { context, bean, built };
  }

  test('builds at its start only listeners and what says lazy(false)', async () => {
    const { context, bean, built } = lazyContext();
    bean(Unused);
    bean(Used).lazy(false);
    context.bean(LifecycleListener).value(({ type }) => built.push(type));
    await context.refresh();
    expect(built).toEqual(['used', 'refreshed']);
  });

  test.each([
    { who: 'a bean that is not built', declare: (context, marked) => context.bean(Unused).factory([marked], () => 1) },
    {
      who: 'such a bean, through lazy',
      declare: (context, marked) => context.bean(Unused).factory([lazy(marked)], () => 1),
    },
    { who: 'such a bean, in dependsOn', declare: (context, marked) => context.bean(Unused).dependsOn(marked).value(1) },
    { who: 'a processor', declare: (context, marked) => context.import(processBeans(Unused, [marked], (it) => it)) },
  ])('keeps the secret mark of $who', async ({ declare }) => {
    const { context } = lazyContext({ properties: { 'bank.pin': 'plum-7731-x' } });
    declare(context, properties('bank', { pin: prop.string().secret() }));
    const handler = lambdaHandler(context, [], () => {
      throw new Error(`refused ${context.environment.get('bank.pin')}`);
    });
    await expect(invoke(handler, {})).rejects.toThrow('refused ******');
  });

  test('without a handler is still checked whole', async () => {
    const { context, bean } = lazyContext();
    bean(Unused, [token('absent')]);
    await expect(context.refresh()).rejects.toThrow('MISSING_BEAN');
  });

  test('refuses a value that is neither true nor false', async () => {
    const { context } = lazyContext({ properties: { 'beanboot.main.lazy-initialization': 'ture' } });
    await expect(context.refresh()).rejects.toThrow('Set beanboot.main.lazy-initialization to true or false');
  });

  test('does not bind the settings of a bean that no handler reaches', async () => {
    const { context, bean } = lazyContext();
    const validate = vi.fn((value) => ({ value }));
    bean(Unused, [properties('a', { b: prop.string(), c: { '~standard': { version: 1, vendor: 'test', validate } } })]);
    await lambdaHandler(context, [], () => {}).ready;
    expect(validate).not.toHaveBeenCalled();
  });

  test('refuses such a bean, each time, when it is asked for after all', async () => {
    const { context, bean, built } = lazyContext();
    bean(Unused, [token('absent')]);
    bean(Used, [Unused]);
    await lambdaHandler(context, [], () => {}).ready;
    for (const type of [Unused, Used, Unused])
      await expect(context.resolve(type)).rejects.toThrow('unused needs absent');
    expect(await context.explain(Used)).toContain('unused needs absent');
    expect(built).toEqual([]);
  });

  test.each([
    { how: 'through a bean', needs: [Used] },
    { how: 'lazily', needs: [lazy(Used)] },
  ])('fails init for a fault that a handler reaches $how', async ({ needs }) => {
    const { context, bean } = lazyContext();
    bean(Used, [properties('a', { b: prop.string() })]);
    await expect(lambdaHandler(context, needs, () => {}).ready).rejects.toThrow(/INVALID_PROPERTY.*a\.b/);
  });

  test('finds a loop among the beans that a handler reaches', async () => {
    const { context, bean } = lazyContext();
    bean(Used, [Unused]);
    bean(Unused, [Used]);
    await expect(lambdaHandler(context, [Used], () => {}).ready).rejects.toThrow('DEPENDENCY_CYCLE');
  });

  test('wraps the beans that it links late', async () => {
    const { context } = lazyContext();
    context.import(processBeans([Used], (bean, _, used) => bean + used));
    context.bean(Used).value('!');
    context.bean(Unused).named('late').value('a');
    await lambdaHandler(context, [], () => {}).ready;
    expect(await context.resolve(named(Unused, 'late'))).toBe('a!');
  });

  test('serves a child with a bean that it had not linked', async () => {
    const { context, bean } = lazyContext();
    bean(Used);
    bean(Unused, [Used]);
    await lambdaHandler(context, [], () => {}).ready;
    const child = createContext({ parent: context });
    expect(
      await invoke(
        lambdaHandler(child, [Unused], (_, count) => count),
        {},
      ),
    ).toBe(2);
  });
});

describe('a module of several handlers', () => {
  const handlersWith = (ending) => `import { createContext, prop, properties, token } from 'beanboot';
    import { lambdaHandler } from 'beanboot/lambda';
    const context = createContext({ properties: { 'beanboot.main.lazy-initialization': true } });
    globalThis.built = [];
    function handlerOf(name) {
      const type = token(name);
      context.bean(type).factory([properties(name, { url: prop.string() })], async () => {
        await new Promise((resolve) => setTimeout(resolve, 5));
        return built.push(name), name;
      });
      return () => lambdaHandler(context, [type], (_, bean) => bean);
    }
    const [makeA, makeB] = ['first', 'second'].map(handlerOf);
    const wrap = (handler) => (...args) => handler(...args);
    ${ending}`;

  /** Loads the entry as Lambda does, and says what was built by the end of init. */
  const runtime = (file) => `const module = await import('./${file}');
    const { a, b } = module.a ? module : module.default;
    ${file.endsWith('.cjs') ? 'await b.ready;' : ''}
    const atInit = [...built];
    console.log(JSON.stringify({ atInit, a: await a({}, {}).catch(({ code }) => code) }));`;

  const BOTH = 'export const a = makeA(), b = makeB();';
  const ONLY_B = { _HANDLER: 'main.b', SECOND_URL: 'x' };
  const run = (ending, env) =>
    printedBy('run.mjs', project({ 'main.js': handlersWith(ending), 'run.mjs': runtime('main.js') }), env);

  test.each([
    { how: "awaits another handler's start", ending: `${BOTH} await a.ready;` },
    {
      how: 'makes it after a first await',
      ending: 'export const a = makeA(); await a.ready; export const b = makeB(); await b.ready;',
    },
    {
      how: 'wraps it, and nests the other',
      ending: 'export const api = { a: makeA() }, a = wrap(api.a), b = wrap(makeB()); await api.a.ready;',
    },
    { how: 'wraps it in middleware', ending: 'export const a = makeA(), b = wrap(makeB()); await a.ready;' },
  ])('builds and binds for the one in use alone, during init, if it $how', async ({ ending }) => {
    expect(await run(ending, ONLY_B)).toEqual({ atInit: ['second'], a: 'INVALID_PROPERTY' });
  });

  test('still serves another handler that is called', async () => {
    expect(await run(`${BOTH} await a.ready;`, { ...ONLY_B, FIRST_URL: 'x' })).toEqual({
      atInit: ['second'],
      a: 'first',
    });
  });

  test.each([
    { when: 'is not set', _HANDLER: '' },
    { when: 'names a module that is not there', _HANDLER: 'absent.b' },
    { when: 'names a module that has not been loaded, which stays so', _HANDLER: 'other.b' },
  ])('builds for all if _HANDLER $when', async ({ _HANDLER }) => {
    const files = {
      'main.js': handlersWith(`${BOTH} await a.ready;`),
      'other.js': 'process.exit(1); export const b = 1;',
    };
    const root = project({ ...files, 'run.mjs': runtime('main.js') });
    const { atInit } = await printedBy('run.mjs', root, { _HANDLER, FIRST_URL: 'x', SECOND_URL: 'x' });
    expect(atInit).toEqual(['first', 'second']);
  });

  test.each([
    { format: 'esm', file: 'main.mjs', ending: `${BOTH} await a.ready;` },
    { format: 'cjs', file: 'main.cjs', ending: BOTH },
  ])('does the same from a bundle in $format', async ({ format, file, ending }) => {
    const { outdir } = await bundled(project({ 'main.js': handlersWith(ending) }), { format });
    const root = project({ 'run.mjs': runtime(file).replace('./', `${outdir}/`) });
    expect(await printedBy('run.mjs', root, { ...ONLY_B, LAMBDA_TASK_ROOT: outdir })).toEqual({
      atInit: ['second'],
      a: 'INVALID_PROPERTY',
    });
  });

  test('is checked whole by check, unless that is given one handler', async () => {
    const cwd = project({ 'main.ts': handlersWith(`${BOTH} await a.ready;`) });
    const check = (target) => beanboot(['check', target], { cwd, env: ONLY_B });
    expect(await check('main.ts')).toMatchObject({ code: 1, stdout: expect.stringContaining('first.url') });
    expect(await check('main.ts#a')).toMatchObject({ code: 1 });
    expect(await check('main.ts#b')).toMatchObject({ code: 0 });
  });

  test('is checked whole for one handler too if it starts its context before it makes any', async () => {
    const cwd = project({ 'main.ts': handlersWith(`await context.refresh(); ${BOTH}`) });
    expect(await beanboot(['check', 'main.ts#b'], { cwd, env: ONLY_B })).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('first.url'),
    });
  });

  test('is narrowed by invoke, also in TypeScript', async () => {
    const cwd = project({ 'src/main.ts': handlersWith(`${BOTH} await a.ready;`) });
    const result = await beanboot(['invoke', 'src/main.ts#b', '-'], { cwd, env: { SECOND_URL: 'x' }, input: '{}' });
    expect(result).toMatchObject({ code: 0, stdout: '"second"\n' });
  });
});
