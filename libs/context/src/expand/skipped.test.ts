import {
  all,
  autoConfiguration,
  autoConfigure,
  configuration,
  processBeans,
  processDefinitions,
  select,
  token,
} from 'beanboot';
import { contextRunner } from 'beanboot/testing';
import { describe, expect, test } from 'vitest';

const Name = token('name');
const Absent = token('absent');
const source = (values) => ({ name: 'attached', load: () => values });
const naming = (name) => autoConfiguration(name).define((c) => c.bean(Name).value(name));
const namesFrom = (...imports) =>
  contextRunner()
    .withImports(imports)
    .run((context) => context.failure ?? context.get(all(Name)));

const SKIPPED = {
  'a plain condition': (build) => build(configuration('skipped').when(() => false)),
  'a condition about beans': (build) => build(configuration('skipped').onBean(Absent)),
  'its importer': (build) =>
    configuration('outer')
      .onBean(Absent)
      .imports(build(configuration('skipped')))
      .define(),
  'an exclusion that comes after it': (build) => [
    build(autoConfiguration('a-skipped')),
    autoConfiguration('z-last')
      .imports(autoConfigure([], { exclude: ['a-skipped'] }))
      .define(),
  ],
};

describe.each(Object.entries(SKIPPED))('a configuration that is skipped by %s', (_, skip) => {
  const importing = (...imports) => [skip((it) => it.imports(imports).define())].flat();

  test('attaches no source', async () => {
    const runner = contextRunner().withImports(skip((it) => it.sources(source({ mode: 'wrong' })).define()));
    expect(await runner.run((context) => context.environment.get('mode'))).toBeUndefined();
  });

  test.each([
    { what: 'an auto-configuration', item: naming('brought') },
    { what: 'an exclusion', item: autoConfigure([], { exclude: ['kept'] }) },
    { what: 'a mistaken exclusion', item: autoConfigure([], { exclude: ['no such thing'] }) },
    { what: 'a filter', item: autoConfigure([], { filters: [() => false] }) },
    { what: 'a wrapper', item: processBeans(Name, () => 'wrapped') },
    { what: 'a definition processor', item: processDefinitions((c) => void c.bean(Name).value('added')) },
    { what: 'a definition processor that throws', item: processDefinitions(() => Promise.reject(new Error('broken'))) },
    {
      what: 'a loop in the order',
      item: autoConfigure([autoConfiguration('loop').after('kept').before('kept').define()]),
    },
    { what: 'a selector that throws', item: select(() => Promise.reject(new Error('broken'))) },
    {
      what: 'a source that fails',
      item: configuration('inner')
        .sources({ name: 'broken', load: () => Promise.reject(new Error('broken')) })
        .define(),
    },
  ])('leaves no trace of $what', async ({ item }) => {
    expect(await namesFrom(naming('kept'), ...importing(item))).toEqual(['kept']);
  });
});

test('what a shared processor adds does not depend on the order of its importers', async () => {
  const processor = processDefinitions((c) => void c.bean(Name).value('added'));
  const skipped = configuration('skipped').onBean(Absent).imports(processor).define();
  const applied = configuration('applied').imports(processor).define();
  expect(await namesFrom(skipped, applied)).toEqual(['added']);
  expect(await namesFrom(applied, skipped)).toEqual(['added']);
});

test('a configuration that is skipped by its own effects, and applied without them, is named in an error', async () => {
  const paradox = configuration('paradox')
    .onBean(Name)
    .imports(autoConfigure([], { exclude: ['provider'] }))
    .define();
  expect(await namesFrom(paradox, naming('provider'))).toMatchObject({
    code: 'INVALID_CONDITION',
    message: expect.stringContaining('"paradox" cannot be decided'),
  });
});

test.each([
  { what: 'a plain condition', skip: (override) => override.when(() => false) },
  { what: 'a condition about beans', skip: (override) => override.onBean(Absent) },
])('an override that is skipped by $what leaves the real bean', async ({ skip }) => {
  const runner = contextRunner()
    .withBean(Name, 'real')
    .withInitializers((context) => void skip(context.override(Name)).value('fake'));
  expect(await runner.run((context) => context.get(Name))).toBe('real');
});

test('a skipped importer has no say in the order of wrappers', async () => {
  const [p, q] = ['p', 'q'].map((letter) => processBeans(Name, (name) => name + letter));
  const skipped = configuration('skipped').onBean(Absent).imports(q).define();
  expect(await namesFrom(naming('-'), skipped, p, q)).toEqual(['-pq']);
});

test('what a skipped configuration would have auto-configured is still explained', async () => {
  const skipped = configuration('skipped')
    .onBean(Absent)
    .imports(autoConfigure([naming('auto')]))
    .define();
  const text = await contextRunner()
    .withImports(skipped)
    .run((context) => context.explain(Name));
  expect(text).toContain('name in "auto": skipped, because no other bean provides absent');
});

describe('a loop of imports', () => {
  const first = configuration('first').define((c) => c.import(second).bean(Name).value('first'));
  const second = configuration('second').define((c) => c.import(first));
  const selector = select(() => selector);
  const guard = (loop) => configuration('guard').onBean(Absent).imports(loop).define();
  const present = configuration('present').define((c) => c.bean(Absent).value(true));

  describe.each([
    { what: 'of configurations', loop: first, message: /first -> second -> first|second -> first -> second/ },
    { what: 'of a selector', loop: selector, message: /selects itself/ },
  ])('$what', ({ loop, message }) => {
    test('is no fault under a configuration that is skipped', async () => {
      expect(await namesFrom(guard(loop))).toEqual([]);
    });

    test('is one under a configuration that is applied', async () => {
      expect(await namesFrom(guard(loop), present)).toMatchObject({
        code: 'IMPORT_CYCLE',
        message: expect.stringMatching(message),
      });
    });
  });
});
