import { createContext, lazy, scopeInput, token } from 'beanboot';
import { expect, test } from 'vitest';

const Pool = token('pool');
const Part = token('part');
const Whole = token('whole');

function setUp() {
  const closed = [];
  const resource = (name) => () => ({ [Symbol.dispose]: () => closed.push(name) });
  return { context: createContext({ env: {} }), closed, resource };
}

test.each([
  { situation: 'that was injected', dependencies: [Pool], handOn: (pool) => pool },
  { situation: 'that it took through lazy', dependencies: [lazy(Pool)], handOn: (pool) => pool.get() },
  { situation: 'that it awaited', dependencies: [Pool], handOn: async (pool) => pool },
])(
  'a request does not dispose a singleton $situation and that its factory hands on',
  async ({ dependencies, handOn }) => {
    const { context, closed, resource } = setUp();
    context.bean(Pool).factory(resource('pool'));
    context.bean(Whole).scope('request').factory(dependencies, handOn);
    await context.refresh();

    const scope = context.openScope();
    await scope.resolve(Whole);
    await scope.close();
    expect(closed).toEqual([]);
    await context.close();
    expect(closed).toEqual(['pool']);
  },
);

test.each(['singleton', 'request', 'prototype'])(
  'a %s that fails to build has its prototypes disposed at once',
  async (kind) => {
    const { context, closed, resource } = setUp();
    context.bean(Part).scope('prototype').factory(resource('part'));
    context
      .bean(Whole)
      .scope(kind)
      .lazy()
      .factory([Part], () => Promise.reject(new Error('broken')));
    await context.refresh();

    await expect(context.openScope().resolve(Whole)).rejects.toMatchObject({ code: 'BEAN_FAILED' });
    expect(closed).toEqual(['part']);
    await context.close();
    expect(closed).toEqual(['part']);
  },
);

test('a lazy singleton that is first built in a request keeps the prototypes that it took through lazy', async () => {
  const { context, closed, resource } = setUp();
  context.bean(Part).scope('prototype').factory(resource('part'));
  context
    .bean(Whole)
    .lazy()
    .factory([lazy(Part)], async (part) => ({ part: await part.resolve() }));
  await context.refresh();

  const scope = context.openScope();
  await scope.resolve(Whole);
  await scope.close();
  expect(closed).toEqual([]);
  await context.close();
  expect(closed).toEqual(['part']);
});

test('a request does not dispose an input that its factory hands on', async () => {
  const { context, closed, resource } = setUp();
  const Given = scopeInput('given');
  context
    .bean(Whole)
    .scope('request')
    .factory([Given], (given) => given);
  await context.refresh();

  const scope = context.openScope([[Given, resource('given')()]]);
  scope.get(Whole);
  await scope.close();
  expect(closed).toEqual([]);
});
