import { autoConfiguration, autoConfigure, configuration, onBean, select, token } from 'beanboot';
import { contextRunner } from 'beanboot/testing';
import { expect, test } from 'vitest';
import cases from '@test/cases.json';

const Cache = token('cache');
const auto = (name) => autoConfiguration(name);
const providing = (builder, value) => builder.define((c) => c.bean(Cache).onMissing().value(value));

/** The applied configurations in order, or the failure. */
const applied = (imports, ...properties) =>
  contextRunner()
    .withImports(imports)
    .withProperties(...properties)
    .run(
      async (context) =>
        context.failure ??
        (await context.report()).configurations.filter((it) => it.status === 'applied').map((it) => it.name),
    );

test.each(cases.sort)('sorting: $id', async ({ configs, available = [], expected }) => {
  const made = [...configs, ...available].map(({ name, before = [], after = [], order = 0 }) =>
    auto(name)
      .before(...before)
      .after(...after)
      .order(order)
      .define(),
  );
  const result = await applied([autoConfigure(made, { exclude: available.map(({ name }) => name) })]);
  expect(result.code ?? result).toEqual(expected === 'cycle' ? 'ORDER_CYCLE' : expected);
});

test('an auto-configuration is deferred and sorted however it is imported', async () => {
  const a = auto('a').after('b').define();
  const b = auto('b').after('c').define();
  const c = auto('c').after('d').define();
  const d = auto('d').define();
  const last = auto('e')
    .imports(
      select(() => d),
      configuration('helper').define(),
    )
    .order(-1)
    .after(a)
    .define();
  const imports = [
    a,
    configuration('own').imports(b).define(),
    select(() => c, { deferred: true }),
    last,
    configuration('late').define(),
  ];
  expect(await applied(imports)).toEqual(['own', 'late', 'd', 'c', 'b', 'a', 'e', 'helper']);
});

test("the application's default beats a starter's, and among starters the earlier wins", async () => {
  const starters = autoConfigure([providing(auto('a'), 'a'), providing(auto('b').before('a'), 'b')]);
  const runner = contextRunner().withImports(starters);
  await runner.run((context) => expect(context.get(Cache)).toBe('b'));
  await runner
    .withImports(providing(configuration('own'), 'own'))
    .run((context) => expect(context.get(Cache)).toBe('own'));
});

test("singletons start with the application's, then each auto-configuration's in order", () => {
  const started = [];
  const starting = (builder, name) => builder.define((c) => c.bean().factory(() => started.push(name)));
  return contextRunner()
    .withImports(starting(auto('a').after('b'), 'a'), starting(auto('b'), 'b'), starting(configuration('own'), 'own'))
    .run(() => expect(started).toEqual(['own', 'b', 'a']));
});

test('exclusions from code and settings apply wherever a candidate is imported from', async () => {
  const [a, b, c] = ['a', 'b', 'c'].map((name) => auto(name).define());
  const imports = [a, autoConfigure([auto('d').imports(b, c).define()], { exclude: [a, 'b'] })];
  expect(await applied(imports)).toEqual(['c', 'd']);
  expect(await applied(imports, 'beanboot.autoconfigure.exclude= c , x')).toEqual(['d']);
  expect(await applied(imports, { 'beanboot.autoconfigure.exclude': ['c'] })).toEqual(['d']);
});

test('excluding what only a skipped configuration would import is no error', async () => {
  const skipped = auto('outer')
    .when(() => false)
    .imports(auto('inner').define())
    .define();
  expect(await applied([autoConfigure([skipped], { exclude: ['inner'] })])).toEqual([]);
});

test('an exclusion from inside an auto-configuration removes one that was expanded already', () =>
  contextRunner()
    .withImports(
      providing(auto('a'), 'a'),
      auto('b')
        .imports(autoConfigure([], { exclude: ['a'] }))
        .define(),
    )
    .run(async (context) => {
      expect(context.has(Cache)).toBe(false);
      expect((await context.report()).beans).toMatchObject([{ source: 'a', status: 'skipped' }]);
    }));

test('an unknown exclusion is an error in code, and only reported from a setting', async () => {
  const redis = auto('redis').define();
  expect((await applied([autoConfigure([redis], { exclude: ['reddis'] })])).message).toMatch(
    /UNKNOWN_EXCLUSION.*Did you mean redis\?/,
  );
  await contextRunner()
    .withImports(redis)
    .withProperties('beanboot.autoconfigure.exclude=reddis')
    .run(async (context) => {
      const { configurations, notes, problems } = await context.report();
      expect(configurations[1]).toMatchObject({ name: 'reddis', status: 'excluded' });
      expect(notes).toMatchObject([expect.stringContaining('redis?')]);
      expect(problems).toMatchObject([]);
    });
});

test('switching auto-configuration off selects nothing, but leaves what is imported by hand', async () => {
  const imports = [autoConfigure([auto('a').define()], { exclude: ['unknown'] }), auto('b').define()];
  expect(await applied(imports, 'beanboot.autoconfigure.enabled=off')).toEqual(['b']);
  expect((await applied(imports, 'beanboot.autoconfigure.enabled=nope')).code).toBe('INVALID_PROPERTY');
});

test('a filter vetoes candidates and what they import, before their own conditions run', async () => {
  const throwing = () => {
    throw new Error('asked');
  };
  const candidates = [
    auto('legacy-a').when(throwing).define(),
    auto('b').imports(configuration('legacy-c').define()).define(),
  ];
  expect(
    await applied([autoConfigure(candidates, { filters: [({ subject }) => !subject.name.startsWith('legacy')] })]),
  ).toEqual(['b']);
  expect((await applied([autoConfigure([], { filters: [onBean(Cache)] })])).code).toBe('INVALID_CONDITION');
});

test('an old name still excludes and orders', async () => {
  const candidates = [auto('a').after('old').define(), auto('new').replaces('old').define()];
  expect(await applied([autoConfigure(candidates)])).toEqual(['new', 'a']);
  expect(await applied([autoConfigure(candidates, { exclude: ['old'] })])).toEqual(['a']);
});

test('bad candidates are named', async () => {
  expect((await applied([auto('a').define(), auto('a').define()])).code).toBe('DUPLICATE_NAME');
  expect((await applied([autoConfigure([configuration('plain').define()])])).code).toBe('INVALID_DEFINITION');
  expect((await applied([auto('a').after(undefined).define()])).message).toContain('circular import');
});

test('a chain of 20,000 auto-configurations is sorted', async () => {
  const chain = Array.from({ length: 20_000 }, (_, at) =>
    auto(`a${at}`)
      .after(`a${at + 1}`)
      .define(),
  );
  expect(await applied([autoConfigure(chain)])).toEqual(chain.map(({ name }) => name).reverse());
});
