import { createContext, lazy, processBeans, token } from 'beanboot';
import { expect, test } from 'vitest';

const [A, B, C] = ['a', 'b', 'c'].map((name) => token(name));
const marked = (mark) => (bean) => `${mark}(${bean})`;

/** `b` is built from `a`, and `c` from nothing. */
async function beansWith(...processors) {
  const context = createContext({ env: {} }).import(processors);
  context.bean(A).value('a');
  context.bean(B).factory([A], (a) => `b[${a}]`);
  context.bean(C).value('c');
  await context.refresh();
  return { a: context.get(A), b: context.get(B), c: context.get(C) };
}

test('without a type, every bean is wrapped', async () => {
  expect(await beansWith(processBeans(marked('x')))).toEqual({ a: 'x(a)', b: 'x(b[x(a)])', c: 'x(c)' });
});

test('it takes an order', async () => {
  const { c } = await beansWith(
    processBeans(marked('outer'), { order: 2 }),
    processBeans(marked('inner'), { order: 1 }),
  );
  expect(c).toBe('outer(inner(c))');
});

test('what the processor is built from is left alone', async () => {
  const beans = await beansWith(processBeans([B], (bean, { name }, b) => `${name}:${bean}+${b}`));
  expect(beans).toEqual({ a: 'a', b: 'b[a]', c: 'c:c+b[a]' });
});

test('what it reaches only lazily is wrapped', async () => {
  expect((await beansWith(processBeans([lazy(A)], marked('x')))).a).toBe('x(a)');
});

test('what it needs through a processor of one type is left alone too', async () => {
  const beans = await beansWith(
    processBeans([A], marked('x')),
    processBeans(A, [C], (a, _, c) => a + c, { order: 1 }),
  );
  expect(beans).toEqual({ a: 'ac', b: 'x(b[ac])', c: 'c' });
});

test('two processors that need different beans make no loop', async () => {
  const { b } = await beansWith(processBeans([A], marked('x')), processBeans([C], marked('y')));
  expect(b).toMatch(/^y\(x\(b\[/);
});

test('a bean that is a promise, and is handed back, stays that promise', async () => {
  const promise = Promise.resolve(1);
  const context = createContext({ env: {} }).import(processBeans((bean) => bean));
  context.bean(A).value(promise);
  await context.refresh();
  expect(context.get(A)).toBe(promise);
});

test('a dependency that nothing provides is a fault', async () => {
  await expect(beansWith(processBeans([token('absent')], marked('x')))).rejects.toThrow(/MISSING_BEAN.*absent/);
});

test.each([
  { kind: 'sync', look: () => {} },
  { kind: 'async', look: async () => {} },
])('a $kind processor that returns nothing leaves each bean as it is', async ({ look }) => {
  expect(await beansWith(processBeans(look))).toEqual({ a: 'a', b: 'b[a]', c: 'c' });
});

test.each([
  { what: 'a class', target: class Store {} },
  { what: 'a token', target: token('store') },
])('$what with no function to wrap it is refused', ({ target }) => {
  expect(() => processBeans(target)).toThrow('lacks the function that wraps');
});
