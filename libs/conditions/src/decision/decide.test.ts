import { all, configuration, onProperty, token } from 'beanboot';
import { contextRunner } from 'beanboot/testing';
import { expect, test } from 'vitest';

const [A, B, C] = ['a', 'b', 'c'].map(token);
const withBeans = (declare) => contextRunner().withBeans(declare);

test('onBean holds for a bean that is declared later', () =>
  withBeans((c) => {
    c.bean(A).onBean(B).value('a');
    c.bean(B).onBean(C).value('b');
    c.import(configuration('late').define((c) => c.bean(C).value('c')));
  }).run((context) => expect(context.get(A)).toBe('a')));

test('a default yields to a bean declared after it', () =>
  withBeans((c) => {
    c.bean().onMissing(A).value('default');
    c.bean(A).value('own');
  }).run((context) => expect(context.get(all(A))).toEqual(['own'])));

test('a default stands when the other provider is skipped', () =>
  withBeans((c) => {
    c.bean(A).onMissing().value('default');
    c.bean(A).when(onProperty('absent')).value('own');
    c.bean(A).onBean(B).value('other');
  }).run((context) => expect(context.get(all(A))).toEqual(['default'])));

test('a configuration sees neither its own beans nor those of what it alone imports', () => {
  const inner = configuration('inner').define((c) => c.bean(B).value('b'));
  const outer = configuration('outer')
    .onMissing(A, B)
    .imports(inner)
    .define((c) => c.bean(A).value('a'));
  return contextRunner()
    .withImports(outer)
    .run((context) => {
      expect(context.get(A)).toBe('a');
      expect(context.get(B)).toBe('b');
    });
});

test('a configuration does see what another also imports', () => {
  const shared = configuration('shared').define((c) => c.bean(B).value('b'));
  const guarded = configuration('guarded')
    .onMissing(B)
    .imports(shared)
    .define((c) => c.bean(A).value('a'));
  return contextRunner()
    .withImports(guarded, configuration('other').imports(shared).define())
    .run((context) => {
      expect(context.has(A)).toBe(false);
      expect(context.has(B)).toBe(true);
    });
});

test('of rival defaults the first wins, and the report marks the tie', () =>
  withBeans((c) => {
    c.import(configuration('imported').define((c) => c.bean(A).onMissing().value('imported')));
    c.bean(A).onMissing().named('first').value('first');
    c.bean(A).onMissing().value('second');
  }).run(async (context) => {
    expect(context.get(A)).toBe('first');
    const [first, second, imported] = (await context.report()).beans.map(({ outcomes }) =>
      outcomes.find((it) => it.condition === 'tie'),
    );
    expect(first.match).toBe(true);
    expect(second.match).toBe(false);
    expect(imported.match).toBe(false);
    expect(second.message).toContain('first in the application won');
  }));

test('a wrapper does not switch off the default that it wraps, and the report says what is no longer true', () =>
  withBeans((c) => {
    c.bean(A)
      .onBean(A)
      .primary()
      .factory([A], (inner) => `cached ${inner}`);
    c.bean(A).onMissing().value('default');
  }).run(async (context) => {
    expect(context.get(A)).toBe('cached default');
    expect((await context.report()).beans[1].outcomes[0].message).toContain('no longer true');
  }));

test('beans that only wait for each other are all skipped', () =>
  withBeans((c) => {
    c.bean(A).onBean(B).value(1);
    c.bean(B).onBean(A).value(2);
    c.bean(C).onMissing(A).value(3);
  }).run((context) => expect([A, B, C].filter((type) => context.has(type))).toEqual([C])));

test.each(['forwards', 'backwards'])('a chain of 20,000 conditions is decided, declared %s', (direction) => {
  const types = Array.from({ length: 20_000 }, (_, at) => token(`t${at}`));
  const order = direction === 'forwards' ? [...types.keys()] : [...types.keys()].reverse();
  return withBeans((c) =>
    order.forEach((at) =>
      c
        .bean(types[at])
        .onMissing(types[at - 1] ?? A)
        .value(at),
    ),
  ).run((context) => expect(types.every((type, at) => context.has(type) === (at % 2 === 0))).toBe(true));
});

test('10,000 rival defaults leave one, as beans or as configurations, and can be reported', async () => {
  const declarations = [
    (c, at) => c.bean(A).onMissing().value(at),
    (c, at) =>
      c.import(
        configuration(`c${at}`)
          .onMissing(A)
          .define((c) => c.bean(A).value(at)),
      ),
  ];
  for (const declare of declarations) {
    await withBeans((c) => Array.from({ length: 10_000 }, (_, at) => declare(c, at))).run(async (context) => {
      expect(context.get(all(A))).toEqual([0]);
      expect((await context.report()).beans).toHaveLength(10_000);
    });
  }
});

test('5,000 separate ties are each settled', () => {
  const types = Array.from({ length: 5000 }, (_, at) => token(`t${at}`));
  return withBeans((c) =>
    types.forEach((type) => [1, 2].forEach((value) => c.bean(type).onMissing().value(value))),
  ).run((context) => expect(types.every((type) => context.get(type) === 1)).toBe(true));
});
