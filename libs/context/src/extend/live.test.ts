import { createContext, live, onProperty, prop, properties, token } from 'beanboot';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { failureOf, gate } from '@test/failure';

const Limits = properties('limits', { most: prop.integer(), unit: prop.string().default('kg') });
const MINUTE = 60_000;

let warn;
beforeEach(() => {
  vi.useFakeTimers();
  warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
});
afterEach(() => {
  vi.useRealTimers();
  warn.mockRestore();
});

async function started(traits = { maxAge: '1m' }, options = {}) {
  const load = vi.fn(() => ({ 'limits.most': 1 }));
  const context = createContext({ env: {}, sources: [{ name: 'flags', load, ...traits }], ...options });
  return { context, load, view: await context.resolve(live(Limits)) };
}

test('a source is read again once it is older than its maxAge, once for all who ask', async () => {
  const { view, load } = await started();
  load.mockReturnValue({ 'limits.most': 2 });
  vi.advanceTimersByTime(MINUTE - 1);
  expect((await view.get()).most).toBe(1);

  vi.advanceTimersByTime(1);
  expect(await Promise.all([view.get(), view.get()])).toMatchObject([{ most: 2 }, { most: 2 }]);
  expect(view.current).toEqual({ most: 2, unit: 'kg' });
  expect(load).toHaveBeenCalledTimes(2);
});

test('a source keeps its rank, and the plain settings and the conditions stay as they were', async () => {
  const Extra = token('extra');
  const load = vi.fn(() => ({ 'limits.most': 1 }));
  const context = createContext({ env: { LIMITS_UNIT: 'g' }, sources: [{ name: 'flags', maxAge: 0, load }] });
  context.bean(Extra).when(onProperty('extra')).value(1);
  const view = await context.resolve(live(Limits));

  load.mockReturnValue({ limits: { most: 2, unit: 't' }, extra: true });
  expect(await view.get()).toEqual({ most: 2, unit: 'g' });
  expect(context.get(Limits).most).toBe(1);
  expect(context.has(Extra)).toBe(false);
});

test.each([
  { situation: 'fails', bad: () => Promise.reject(new Error('throttled')), message: /flags failed to load: throttled/ },
  { situation: 'never answers', bad: () => new Promise(() => {}), message: /flags has not answered/ },
  { situation: 'gives a bad value', bad: () => ({ 'limits.most': 'many' }), message: /limits.most is "many"/ },
])(
  'if a reload $situation, the last good values stay, that is said once, and a later one counts',
  async ({ bad, message }) => {
    const { view, load } = await started();
    load.mockImplementation(bad);
    vi.advanceTimersByTime(MINUTE);
    const first = view.get();
    await vi.advanceTimersByTimeAsync(2000);
    expect(await Promise.all([first, view.get()])).toMatchObject([{ most: 1 }, { most: 1 }]);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(message)]]);

    load.mockImplementation(() => ({ 'limits.most': 3 }));
    vi.advanceTimersByTime(MINUTE);
    expect((await view.get()).most).toBe(3);
  },
);

test('a secret source without a maxAge is read again only on demand', async () => {
  const { view, load } = await started({ secret: true });
  load.mockReturnValue({ LIMITS_MOST: 2 });
  vi.advanceTimersByTime(1000 * MINUTE);
  expect((await view.get()).most).toBe(1);
  expect((await view.reload()).most).toBe(2);
});

test('a reload does not settle for a read that began before it', async () => {
  const { view, load } = await started({ maxAge: 0 });
  const slow = gate();
  load.mockReturnValueOnce(slow.promise.then(() => ({ 'limits.most': 1 }))).mockReturnValue({ 'limits.most': 2 });
  const earlier = view.get();
  expect((await view.reload()).most).toBe(2);
  slow.open();
  expect((await earlier).most).toBe(2);
});

test('a bean that stands in for the settings is what the view gives', async () => {
  const context = createContext({ env: {} });
  context.bean(Limits).value({ most: 9 });
  expect(await (await context.resolve(live(Limits))).reload()).toEqual({ most: 9 });
});

test('a bad maxAge, and a type that is no settings, are refused', async () => {
  expect((await failureOf(started({ maxAge: 'soon' }))).message).toContain('The maxAge of flags is soon');
  expect((await failureOf(() => live(token('plain')))).message).toContain('live() takes a type made by properties()');
});
