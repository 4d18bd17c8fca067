import {
  all,
  configuration,
  createContext,
  lazy,
  named,
  onMissing,
  onProperty,
  optional,
  scopeInput,
  token,
} from 'beanboot';
import { contextRunner } from 'beanboot/testing';
import { expect, test } from 'vitest';
import { failureOf } from '@test/failure';

const [A, B, C] = ['a', 'b', 'c'].map(token);
const run = (declare, check) => contextRunner().withBeans(declare).run(check);
const failure = (declare) => run(declare, (context) => context.failure);

test('a bean answers to its type, its class, their superclasses and its aliases', () => {
  class Base {}
  class Middle extends Base {}
  class Leaf extends Middle {}
  return run(
    (c) => c.bean(A).as(B).class(Leaf),
    (context) =>
      expect(new Set([A, B, Leaf, Middle, Base].map((type) => context.get(type)))).toEqual(new Set([expect.any(Leaf)])),
  );
});

test('onMissing gives a type only to a bean that has none, in whatever order it is chained', () => {
  class Memory {}
  return run(
    (c) => {
      c.bean().class(Memory).onMissing(A);
      c.bean().when(onMissing(B)).value(1);
      c.bean(token('other')).onMissing(C).value(2);
    },
    (context) => expect([A, B, C, Memory].filter((type) => context.has(type))).toEqual([A, Memory]),
  );
});

test('two classes with one name, as after minifying, stay apart', () => {
  const First = class t {};
  const Second = class t {};
  return run(
    (c) => [First, Second].forEach((type) => c.bean().class(type)),
    (context) => {
      expect(context.get(First) instanceof First).toBe(true);
      expect(context.get(Second) instanceof Second).toBe(true);
    },
  );
});

test('among several, the primary wins, then the non-fallback, then the very class', () => {
  class Base {}
  class Sub extends Base {}
  return run(
    (c) => {
      c.bean(A).value('plain');
      c.bean(A).primary().value('primary');
      c.bean(B).fallback().value('fallback');
      c.bean(B).value('plain');
      c.bean().class(Sub);
      c.bean().class(Base);
    },
    (context) => {
      expect(context.get(A)).toBe('primary');
      expect(context.get(B)).toBe('plain');
      expect(context.get(Base).constructor).toEqual(Base);
    },
  );
});

test('optional, all and named give what they say, and a qualified bean is seen by name only', () =>
  run(
    (c) => {
      c.bean(A).order(1).value('last');
      c.bean(A).named('hidden').qualified().value('hidden');
      c.bean(A).value('middle');
      c.bean(A).order(-1).value('first');
      c.bean(B).factory([all(A), named(A, 'hidden'), optional(C), optional(named(A, 'a')), all(C)], (...args) => args);
    },
    (context) => expect(context.get(B)).toEqual([['first', 'middle', 'last'], 'hidden', undefined, undefined, []]),
  ));

test('a bean is never its own dependency', () =>
  run(
    (c) => {
      c.bean(A)
        .primary()
        .factory([A, all(A)], (inner, others) => `wrapped ${inner} of ${others.length}`);
      c.bean(A).value('plain');
    },
    (context) => expect(context.get(A)).toBe('wrapped plain of 1'),
  ));

test('an override replaces every bean of its type, runs none of their factories, and takes their names', () =>
  run(
    (c) => {
      c.override(A).value('earlier');
      c.override(A).value('fake');
      c.bean(A)
        .primary()
        .named('main')
        .factory([C], () => expect.unreachable());
      c.import(
        configuration('more').define((c) =>
          c
            .bean(A)
            .qualified()
            .named('replica')
            .factory(() => expect.unreachable()),
        ),
      );
    },
    async (context) => {
      expect(context.get(all(A))).toEqual(['fake']);
      expect(context.get(named(A, 'main'))).toBe('fake');
      expect(context.get(named(A, 'replica'))).toBe('fake');
      expect(await context.explain(A)).toContain('the override a replaces it');
    },
  ));

test('all wiring faults are reported together under the first code, before any factory runs', async () => {
  let ran = false;
  const error = await failure((c) => {
    c.bean().factory(() => (ran = true));
    c.bean(A)
      .lazy()
      .factory([token('absent'), B], () => 1);
    c.bean(B).named('twin').value(1);
    c.bean(B).named('twin').value(2);
    c.bean(C);
  });
  expect(error.code).toBe('MISSING_BEAN');
  expect(ran).toBe(false);
  expect(error.problems.map(({ code }) => code)).toEqual([
    'MISSING_BEAN',
    'AMBIGUOUS_BEAN',
    'DUPLICATE_NAME',
    'INVALID_DEFINITION',
  ]);
  expect(error.message).toContain('- twin in the application');
});

test('a missing bean is traced to the condition that skipped it', async () => {
  const Store = token('store');
  class Orders {}
  const error = await failure((c) => {
    c.bean().class(Orders, [Store]);
    c.import(
      configuration('dynamo-store')
        .when(onProperty('orders.table'))
        .define((c) => c.bean(Store).value(1)),
    );
  });
  expect(error.message).toBe(
    [
      'MISSING_BEAN: Orders needs store (argument 1), and no bean provides it.',
      '  Orders -> store',
      '  Skipped: store in "dynamo-store", because property orders.table is not set.',
      '  Set ORDERS_TABLE, or define one with context.bean(store).',
    ].join('\n'),
  );
});

test.each([
  { situation: 'a namesake', dependency: token('mailer'), hint: 'may be installed twice' },
  { situation: 'a slip in a type', dependency: token('mailr'), hint: 'Did you mean mailer?' },
  { situation: 'a slip in a name', dependency: named(A, 'primry'), hint: 'Did you mean primary?' },
  { situation: 'a name of another type', dependency: named(B, 'primary'), hint: 'another type' },
  { situation: 'a qualified bean', dependency: A, hint: 'only named() can find it' },
])('a missing bean points out $situation', async ({ dependency, hint }) => {
  const error = await failure((c) => {
    c.bean(token('mailer')).value(1);
    c.bean(A).named('primary').qualified().value(1);
    c.bean(C).factory([dependency], () => 1);
  });
  expect(error.message).toContain(hint);
});

test('a cycle is drawn, with the beans that lead into it', async () => {
  const error = await failure((c) => {
    c.bean(C).factory([A], () => 1);
    c.bean(A).factory([all(B)], () => 1);
    c.bean(B).dependsOn(A).value(1);
  });
  expect(error.message).toMatch(
    /DEPENDENCY_CYCLE.*a -> b -> a\n +c in the application\n +\+--<\n +\| a in.*\n +\| b in/,
  );
});

test('lazy breaks a cycle, but not when it is used during construction', async () => {
  const declare = (use) => (c) => {
    c.bean(A).factory([lazy(B)], use);
    c.bean(B).factory([A], (a) => ({ a }));
  };
  await run(
    declare((b) => ({ b })),
    (context) => expect(context.get(A).b.get().a).toBe(context.get(A)),
  );
  expect((await failure(declare((b) => b.get()))).code).toBe('DEPENDENCY_CYCLE');
});

test.each([
  { situation: 'a request bean', captured: C, path: 'a -> b -> c' },
  { situation: 'a scope input', captured: scopeInput('tenant'), path: 'a -> b -> tenant' },
])('a singleton may not capture $situation, even through a prototype', async ({ captured, path }) => {
  const error = await failure((c) => {
    c.bean(A).factory([B], () => 1);
    c.bean(B)
      .scope('prototype')
      .factory([captured], () => 1);
    c.bean(C).scope('request').value(1);
  });
  expect(error.code).toBe('SCOPE_MISMATCH');
  expect(error.problems.length).toBe(1);
  expect(error.message).toContain(path);
});

test.each([
  {
    situation: 'a dependency',
    declare: (c) => c.bean(A).factory([optional(B), undefined], () => 1),
    pattern: /a needs \(argument 2\).*circular import/,
  },
  {
    situation: 'a wrapped dependency',
    declare: (c) => c.bean(A).factory([lazy(undefined), all(undefined), named(undefined, 'x')], () => 1),
    pattern: /argument 1[^]*argument 2[^]*argument 3/,
  },
  { situation: 'a type', declare: (c) => c.bean(undefined).value(1), pattern: /circular import/ },
  { situation: 'an alias', declare: (c) => c.bean(A).as(undefined).value(1), pattern: /circular import/ },
  { situation: 'a class', declare: (c) => c.bean(A).class(undefined), pattern: /circular import/ },
  { situation: 'an import', declare: (c) => c.import(undefined), pattern: /circular import/ },
  {
    situation: 'a nested import',
    declare: (c) => c.import(configuration('outer').imports(undefined).define()),
    pattern: /outer imports.*circular import/,
  },
])('$situation left undefined by a circular import is INVALID_DEFINITION', async ({ declare, pattern }) => {
  const error = await failure(declare);
  expect(error.code).toBe('INVALID_DEFINITION');
  expect(error.message).toMatch(pattern);
});

test.each([
  {
    declare: (c) =>
      c
        .bean(A)
        .value(1)
        .factory(() => 2),
    text: 'more than one',
  },
  { declare: (c) => c.bean(A).scope('session').value(1), text: 'unknown scope' },
  { declare: (c) => c.bean(A).factory(['b'], () => 1), text: 'neither a type' },
  { declare: (c) => c.bean(A).factory([(b) => b], () => 1), text: 'no bean provides' },
  { declare: (c) => c.bean('a').value(1), text: 'no type' },
  { declare: (c) => c.import(configuration('unfinished')), text: '.define()' },
])('a misused builder is explained: $text', async ({ declare, text }) => {
  expect((await failure(declare)).message).toContain(text);
});

test('get says briefly what resolve says in full', async () => {
  const context = createContext();
  context.bean(A).when(onProperty('never.set')).value(1);
  await context.refresh();
  expect((await failureOf(() => context.get(A))).message).toMatch(/MISSING_BEAN.*explain/);
  expect((await failureOf(context.resolve(A))).message).toContain('Set NEVER_SET');
  expect((await failureOf(() => context.get(undefined))).code).toBe('INVALID_DEFINITION');
});
