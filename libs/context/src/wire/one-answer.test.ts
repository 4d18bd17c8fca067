import { all, createContext, lazy, named, optional, token } from 'beanboot';
import { contextRunner } from 'beanboot/testing';
import { describe, expect, test } from 'vitest';

class Store {}
class Cache extends Store {}
class Database extends Store {}

test('an override of a subclass does not take over its superclass', async () => {
  const fake = new Cache();
  const runner = contextRunner()
    .withBeans((c) => [c.bean().class(Cache), c.bean().primary().class(Database)])
    .withOverride(Cache, fake);
  await runner.run((context) => {
    expect(context.get(Cache)).toBe(fake);
    expect(context.get(Store)).toBeInstanceOf(Database);
  });
});

test("a parent's bean that a child's name hides is hidden from conditions too", async () => {
  const Queue = token('queue');
  const Topic = token('topic');
  const parent = createContext({ env: {} });
  parent.bean(Queue).named('events').value('of the parent');
  const child = createContext({ parent });
  child.bean(Topic).named('events').value('topic');
  child.bean(Queue).onMissing().value('default');
  expect(await child.resolve(Queue)).toBe('default');
});

test('optional(lazy()) of a type without a bean is undefined', async () => {
  const Found = token('found');
  const runner = contextRunner().withBeans((c) =>
    c.bean(Found).factory([optional(lazy(Store))], (store) => ({ store })),
  );
  expect(await runner.run((context) => context.get(Found))).toEqual({ store: undefined });
});

test('an override is chosen for a superclass that the real bean was declared under', async () => {
  const fake = new Cache();
  const runner = contextRunner()
    .withBeans((c) => [c.bean(Store).class(Cache), c.bean().class(Database)])
    .withOverride(Cache, fake);
  expect(await runner.run((context) => context.get(Store))).toBe(fake);
});

test.each(['primary', 'lazy'])(
  "an override is chosen for a superclass in place of a parent's %s bean",
  async (mark) => {
    const parent = createContext({ env: {} });
    const fake = new Cache();
    parent.bean().class(Cache)[mark]();
    expect(
      await contextRunner()
        .withParent(parent)
        .withOverride(Cache, fake)
        .run((context) => context.get(Store)),
    ).toBe(fake);
  },
);

describe('an override', () => {
  class Keeper {}
  class Memo extends Keeper {}
  class Table extends Keeper {}
  const Text = token('text');
  const Other = token('other');
  const Absent = token('absent');

  test('inherits no mark and no name from a bean that a condition about beans skips', async () => {
    const context = createContext();
    context.bean(Memo).onBean(Absent).primary().named('skipped').value('skipped');
    context.bean(Memo).fallback().value('real');
    context.bean(Table).value('table');
    context.override(Memo).value('fake');
    expect(await context.resolve(Keeper)).toBe('table');
    expect(context.get(optional(named(Memo, 'skipped')))).toBeUndefined();
  });

  test('takes the place of what it replaces in all()', async () => {
    const context = createContext();
    context.bean(Table).value('table');
    context.bean(Memo).order(-1).value('real');
    context.override(Memo).value('fake');
    expect(await context.resolve(all(Keeper))).toEqual(['fake', 'table']);
  });

  test('wins for the other types that it names', async () => {
    const context = createContext();
    context.bean(Other).value('real');
    context.override(Text).as(Other).value('fake');
    expect(await context.resolve(Other)).toBe('fake');
  });

  test("in a parent yields to a child's primary", async () => {
    const parent = createContext();
    parent.override(Text).value('fake');
    const child = createContext({ parent });
    child
      .bean(Text)
      .primary()
      .factory([Text], (text) => `wrapped ${text}`);
    expect(await child.resolve(Text)).toBe('wrapped fake');
  });
});
