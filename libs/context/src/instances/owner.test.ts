import { createContext, lazy, token } from 'beanboot';
import { expect, test, vi } from 'vitest';
import { failureOf, gate, tick } from '@test/failure';

const [A, B, C] = ['a', 'b', 'c'].map(token);

function closing() {
  const closed = [];
  const resource = (name, more) => ({ ...more, [Symbol.asyncDispose]: async () => (await tick(), closed.push(name)) });
  return { closed, resource, context: createContext() };
}

test('a dependent closes before its dependency, each awaited', async () => {
  const { closed, resource, context } = closing();
  context.bean(A).factory([B], () => resource('a'));
  context.bean(C).factory(async () => ({ [Symbol.dispose]: () => closed.push('c') }));
  context.bean(B).factory([C], () => resource('b'));
  await context.refresh();
  await context[Symbol.asyncDispose]();
  expect(closed).toEqual(['a', 'b', 'c']);
});

test('a lazy dependency outlives its holder, whose disposer can still reach it', async () => {
  const { closed, resource, context } = closing();
  context
    .bean(A)
    .factory([lazy(B)], (b) => b)
    .dispose((b) => closed.push(`a sees ${b.get().name}`));
  context
    .bean(B)
    .lazy()
    .factory(() => resource('b', { name: 'b' }));
  const accessor = await context.resolve(A);
  accessor.get();
  await context.close();
  expect(closed).toEqual(['a sees b', 'b']);
  expect((await failureOf(() => accessor.get())).code).toBe('WRONG_STATE');
});

test('in a lazy cycle, the eager edge decides', async () => {
  const { closed, resource, context } = closing();
  context.bean(B).factory([A], () => resource('b'));
  context.bean(A).factory([lazy(B)], () => resource('a'));
  await context.refresh();
  await context.close();
  expect(closed).toEqual(['b', 'a']);
});

test("a value is its giver's, and a bean that is handed on is disposed once", async () => {
  const { closed, resource, context } = closing();
  context.bean(A).value(resource('given'));
  context.bean(B).factory(() => resource('made'));
  context.bean(C).factory([B], (b) => b);
  await context.refresh();
  await context.close();
  expect(closed).toEqual(['made']);
});

test('every disposer runs even if some throw, and closing twice is safe', async () => {
  const { closed, resource, context } = closing();
  context.bean(A).factory(() => resource('a'));
  context
    .bean(B)
    .value(1)
    .dispose(() => Promise.reject(new Error('stuck')));
  context
    .bean(C)
    .value(1)
    .dispose(() => {
      throw new Error('jammed');
    });
  await context.refresh();
  const [error] = await Promise.all([failureOf(context.close()), context.close()]);
  expect(error.code).toBe('DISPOSE_FAILED');
  expect(error.problems.length).toBe(2);
  expect(closed).toEqual(['a']);
  for (const attempt of [() => context.get(A), () => context.resolve(A), () => context.refresh()]) {
    expect((await failureOf(attempt)).message).toContain('is closed');
  }
});

test('a disposer that fails during a failed start is reported after the cause', async () => {
  const context = createContext();
  context
    .bean(A)
    .value(1)
    .dispose(() => Promise.reject(new Error('stuck')));
  context.bean(B).factory(() => Promise.reject(new Error('boom')));
  expect((await failureOf(context.refresh())).problems.map(({ code }) => code)).toEqual([
    'BEAN_FAILED',
    'DISPOSE_FAILED',
  ]);
  await context.close();
});

test('closing at any moment of a refresh leaves nothing open', async () => {
  for (let turns = 0; turns < 30; turns++) {
    const { closed, resource, context } = closing();
    const opened = [];
    const open = (name) => (opened.push(name), resource(name));
    context.bean(A).factory(async () => open('a'));
    context.bean(B).factory([A], async () => open('b'));
    const refreshed = context.refresh().catch((error) => expect(error.code).toBe('WRONG_STATE'));
    for (let turn = 0; turn < turns; turn++) await null;
    await context.close();
    expect(closed, `after ${turns} turns`).toEqual(opened.toReversed());
    await refreshed;
  }
});

test('a prototype goes with the bean that asked for it, and one taken directly is left to the caller', async () => {
  const { closed, resource, context } = closing();
  let count = 0;
  context
    .bean(A)
    .scope('prototype')
    .factory(() => resource(`part ${++count}`));
  context.bean(B).factory([A], () => resource('holder'));
  await context.refresh();
  context.get(A);
  await context.close();
  expect(closed).toEqual(['holder', 'part 1']);
});

test('the parts of a prototype that the caller never gets are disposed', async () => {
  const { closed, resource, context } = closing();
  context
    .bean(A)
    .scope('prototype')
    .factory(() => resource('part'));
  context
    .bean(B)
    .scope('prototype')
    .factory([A], () => Promise.reject(new Error('boom')));
  context
    .bean(C)
    .scope('prototype')
    .factory(async () => resource('async'));
  await failureOf(context.resolve(B));
  await failureOf(() => context.get(C));
  await vi.waitFor(() => expect(closed).toEqual(['part', 'async']));
});

test('a child sees its parent, shadows it by name, and closes without touching it', async () => {
  const { closed, resource } = closing();
  const parent = createContext({ properties: { region: 'eu', level: 'parent' } });
  parent
    .bean(A)
    .lazy()
    .factory(() => resource('parent a'));
  parent.bean(B).named('shared').primary().value('parent b');
  parent.bean(C).value('parent c');
  const child = createContext({ parent, properties: { level: 'child' } });
  child
    .bean(B)
    .named('shared')
    .factory([A], () => resource('child b', { own: true }));
  child.bean(C).value('child c');
  await child.refresh();
  expect(child.get(A)).toEqual(parent.get(A));
  expect(child.get(B).own).toBe(true);
  expect(child.get(C)).toBe('child c');
  expect(parent.get(B)).toBe('parent b');
  expect(child.environment.expand('${region} ${level}')).toBe('eu child');
  await child.close();
  expect(closed).toEqual(['child b']);
  expect(parent.get(C)).toBe('parent c');
});

test('closing a parent first closes its children and open scopes', async () => {
  const { closed, resource, context: parent } = closing();
  parent.bean(A).factory(() => resource('parent'));
  const child = createContext({ parent });
  child.bean(B).factory([A], () => resource('child'));
  child
    .bean(C)
    .scope('request')
    .factory([B], () => resource('request'));
  await child.refresh();
  child.openScope().get(C);
  await parent.close();
  expect(closed).toEqual(['request', 'child', 'parent']);
});

test("a child's report runs no factory of its parent, and a child recovers with its parent", async () => {
  const create = vi.fn().mockRejectedValueOnce(new Error('boom')).mockReturnValue('up');
  const parent = createContext();
  parent.bean(A).factory(create);
  const child = createContext({ parent });
  child.bean(B).factory([A], (a) => a);
  await child.report();
  expect(create).not.toHaveBeenCalled();
  expect((await failureOf(child.refresh())).code).toBe('BEAN_FAILED');
  expect(await child.resolve(B)).toBe('up');
});

test('a child that was planned before its parent failed uses the beans of the retry', async () => {
  const failing = gate();
  const parent = createContext();
  parent.bean(A).factory(vi.fn().mockReturnValueOnce(failing.promise).mockReturnValue('up'));
  const child = createContext({ parent });
  child.bean(B).factory([A], (a) => a);
  await child.report();
  failing.fail(new Error('boom'));
  await failureOf(parent.refresh());
  expect(await child.resolve(B)).toBe('up');
});

test("a disposer that awaits another context's close() waits for that context's disposers", async () => {
  const { closed, resource, context } = closing();
  const worker = createContext();
  worker
    .bean(A)
    .factory(() => ({}))
    .dispose(() => tick(20).then(() => closed.push('worker')));
  context.bean(B).factory(() => resource('connection'));
  context
    .bean(C)
    .factory([B], () => worker.refresh())
    .dispose(() => worker.close());
  await context.refresh();
  await Promise.all([worker.close(), context.close()]);
  expect(closed).toEqual(['worker', 'connection']);
});

test.each([
  { how: 'after it has awaited something', close: (context) => tick().then(() => context.close()) },
  {
    how: "through another context's disposer",
    async close(context) {
      const other = createContext();
      other
        .bean(B)
        .value(1)
        .dispose(() => context.close());
      await other.refresh();
      await other.close();
    },
  },
])('a disposer that closes its own context $how does not wait for itself', async ({ close }) => {
  const { closed, context } = closing();
  context
    .bean(A)
    .value(1)
    .dispose(() => close(context).then(() => closed.push('a')));
  await context.refresh();
  await context.close();
  expect(closed).toEqual(['a']);
});
