import { createContext, CurrentContext, lazy, token } from 'beanboot';
import { LambdaEvent, lambdaHandler } from 'beanboot/lambda';
import { expect, onTestFinished, test, vi } from 'vitest';

const First = token('first');
const Second = token('second');

test('an invocation that begins during close() is refused', async () => {
  const context = createContext({ env: {} });
  let finish;
  context
    .bean(First)
    .value('first')
    .dispose(() => new Promise((resolve) => (finish = resolve)));
  const handler = lambdaHandler(context, [First], (_, first) => first);
  await handler.ready;

  const closing = context.close();
  await expect(handler({}, {})).rejects.toMatchObject({ code: 'WRONG_STATE' });
  await vi.waitUntil(() => finish);
  finish();
  await closing;
});

test('the first invocation has a current request, as the second has', async () => {
  const context = createContext({ env: {} });
  const handler = lambdaHandler(context, [CurrentContext], async (_, current) => {
    await undefined;
    return current.get(lazy(LambdaEvent)).get();
  });
  expect(await handler('one', {})).toBe('one');
  expect(await handler('two', {})).toBe('two');
});

test('a factory can refresh a child of its own context', async () => {
  const context = createContext({ env: {} });
  context.bean(First).factory([CurrentContext], (parent) => createContext({ parent }).resolve(Second));
  context.bean(Second).factory(async () => 'of the parent');
  expect(await context.resolve(First)).toBe('of the parent');
});

test('a context that is its own bean closes', async () => {
  const context = createContext({ env: {} });
  const dispose = vi.fn();
  context.bean(First).value(1).dispose(dispose);
  context.bean(Second).factory([CurrentContext], (self) => self);
  await context.refresh();
  await context.close();
  expect(dispose).toHaveBeenCalledOnce();
});

test('a factory that awaits, through lazy, what needs it is warned of by its cycle', async () => {
  vi.useFakeTimers();
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => [vi.useRealTimers(), warn.mockRestore()]);
  const context = createContext({ env: {}, timeout: 5000 });
  context.bean(First).factory([lazy(Second)], async (second) => (await second).resolve());
  context.bean(Second).factory([First], (first) => first);

  const failure = context.refresh().catch((error) => error);
  await vi.advanceTimersByTimeAsync(5000);
  expect(await failure).toMatchObject({ code: 'TIMEOUT' });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/first.*second.*first/)]]);
});

test('a child that starts while its parent is building waits for it, and fails with it', async () => {
  const parent = createContext({ env: {} });
  let fail;
  parent.bean(First).factory(() => new Promise((_, reject) => (fail = reject)));
  parent.refresh().catch(() => {});
  await vi.waitUntil(() => fail);

  const starting = createContext({ parent }).refresh();
  setTimeout(fail, 20, new Error('broken'));
  await expect(starting).rejects.toMatchObject({ code: 'BEAN_FAILED' });
});

test('a factory that has awaited something can still refresh a child', async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const parent = createContext({ env: {} });
  parent.bean(First).factory(async () => createContext({ parent: await parent }).resolve(Second));
  parent.bean(Second).value('of the parent');

  const first = parent.resolve(First);
  await vi.advanceTimersByTimeAsync(3000);
  expect(await first).toBe('of the parent');
});

test("a child's invocation is refused once its parent has begun to close", async () => {
  const parent = createContext({ env: {} });
  const handler = lambdaHandler(createContext({ parent }), [], () => 'served');
  await handler.ready;

  const closing = parent.close();
  await expect(handler({}, {})).rejects.toMatchObject({ code: 'WRONG_STATE' });
  await closing;
});
