import { all, configuration, onProperty, select, token } from 'beanboot';
import { contextRunner } from 'beanboot/testing';
import { expect, test, vi } from 'vitest';

const Name = token('name');
const naming = (name, builder = configuration(name)) => builder.define((c) => c.bean(Name).value(name));
const namesFrom = (...imports) =>
  contextRunner()
    .withProperties('queue=sqs')
    .withImports(imports)
    .run((context) => context.failure ?? context.get(all(Name)));

test("a configuration's own beans rank before those it imports, and a diamond is expanded once", async () => {
  const shared = naming('shared');
  const [left, right] = ['left', 'right'].map((name) => naming(name, configuration(name).imports(shared)));
  expect(await namesFrom(left, right)).toEqual(['left', 'shared', 'right']);
  expect(await namesFrom(left, right, shared, left)).toEqual(['left', 'right', 'shared']);
});

test('builders are immutable', async () => {
  const base = configuration('base');
  base.when(() => false);
  expect(await namesFrom(naming('base', base))).toEqual(['base']);
});

test('an import stays while any importer does', async () => {
  const shared = naming('shared');
  const skipped = configuration('skipped').onBean(token('absent')).imports(shared).define();
  expect(await namesFrom(skipped)).toEqual([]);
  expect(
    await namesFrom(
      skipped,
      configuration('kept').define((c) => c.import(shared)),
    ),
  ).toEqual(['shared']);
});

test('a configuration that fails a plain condition is not expanded', async () => {
  const declare = vi.fn();
  const selector = vi.fn();
  const off = configuration('off').when(onProperty('absent')).imports(select(selector)).define(declare);
  expect(await namesFrom(off, naming('on'))).toEqual(['on']);
  expect(declare).not.toHaveBeenCalled();
  expect(selector).not.toHaveBeenCalled();
});

test("a selector's result takes its place, and may be async or another selector", async () => {
  const chosen = select(async ({ environment }) => [select(() => naming(environment.get('queue')))]);
  expect(await namesFrom(naming('first'), chosen, naming('last'))).toEqual(['first', 'sqs', 'last']);
});

test('deferred selectors run last by order, and one met among their results runs at once', async () => {
  const deferred = (name, order, ...more) => select(() => [...more, naming(name)], { deferred: true, order });
  const imports = [
    deferred('none'),
    deferred('two', 2),
    deferred('one', 1, deferred('nested', 9)),
    deferred('also two', 2),
    naming('plain'),
  ];
  expect(await namesFrom(...imports)).toEqual(['plain', 'nested', 'one', 'two', 'also two', 'none']);
});

test('a group takes the place of its first member, and can rework what its members chose', async () => {
  const member = (name, order, group) => select(() => naming(name), { deferred: true, order, group });
  expect(await namesFrom(member('c', 3, 'g'), member('b', 2), member('a', 1, 'g'))).toEqual(['a', 'c', 'b']);
  const reversed = (imports) => [...imports.toReversed(), naming('added')];
  expect(await namesFrom(member('a', 1, reversed), member('b', 2, reversed))).toEqual(['b', 'a', 'added']);
});

test('what a deferred selector chooses still needs its importer', async () => {
  expect(
    await namesFrom(
      configuration('off')
        .onBean(token('absent'))
        .imports(select(() => naming('x'), { deferred: true }))
        .define(),
    ),
  ).toEqual([]);
});

test('an import loop shows its chain', async () => {
  const a = configuration('a')
    .imports(select(() => c))
    .define();
  const c = configuration('c').imports(configuration('b').imports(a).define()).define();
  expect((await namesFrom(a)).message).toMatch(/IMPORT_CYCLE[^]*(a -> c -> b -> a|c -> b -> a -> c|b -> a -> c -> b)/);
  const self = configuration('self').define((registry) => registry.import(self));
  expect((await namesFrom(self)).message).toContain('self -> self');
  const selector = select(() => selector);
  expect((await namesFrom(selector)).code).toBe('IMPORT_CYCLE');
});

test('imports nest 20,000 deep, but not for ever', async () => {
  const nested = (depth) =>
    configuration(`c${depth}`)
      .onMissing(Name)
      .define((c) => (depth ? c.import(nested(depth - 1)) : c.bean(Name).value('end')));
  expect(await namesFrom(nested(20_000))).toEqual(['end']);
  expect((await namesFrom(nested(-1))).code).toBe('LIMIT_EXCEEDED');
});

test('a define or selector that fails is named', async () => {
  const boom = () => {
    throw new Error('boom');
  };
  expect((await namesFrom(configuration('bad').define(boom))).message).toBe(
    'INVALID_DEFINITION: Configuration "bad" failed: boom',
  );
  expect((await namesFrom(configuration('slow').define(async () => {}))).message).toContain('cannot be async');
  expect((await namesFrom(configuration('outer').imports(select(boom)).define())).message).toContain(
    'A selector in outer failed: boom',
  );
});
