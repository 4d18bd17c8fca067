import { all, createContext, lazy, optional, token } from 'beanboot';
import { expect, test, vi } from 'vitest';
import { failureOf, gate, tick } from '@test/failure';

const [A, B, C, D] = ['a', 'b', 'c', 'd'].map(token);

test.each([undefined, null, 0, '', false])('%j is an ordinary bean value, built once', async (value) => {
  const context = createContext();
  const create = vi.fn(() => value);
  context.bean(A).factory(create);
  context.bean(B).value(value);
  context.bean(C).factory([A, B], (...args) => args);
  await context.refresh();
  expect(context.get(A)).toEqual(value);
  expect(context.get(A)).toEqual(value);
  expect(context.get(C)).toEqual([value, value]);
  expect(create.mock.calls.length).toBe(1);
});

test('a thenable passes through injection and get as it is, even past async beans', async () => {
  const query = { then: vi.fn() };
  const promise = Promise.resolve(1);
  const context = createContext();
  context.bean(D).factory(async () => 1);
  context
    .bean(A)
    .init(async () => {})
    .factory([D], () => query);
  context.bean(C).value(promise);
  context
    .bean(B)
    .factory([A, all(A), optional(A), lazy(A), C], (a, [first], maybe, later, given) => [
      a,
      first,
      maybe,
      later.get(),
      given,
    ]);
  await context.refresh();
  expect(context.get(B).map((it, at) => it === (at < 4 ? query : promise))).toEqual(Array(5).fill(true));
  expect(context.get(A)).toBe(query);
  await context.close();
  expect(query.then).not.toHaveBeenCalled();
});

test('a strict proxy can be a bean', async () => {
  const context = createContext();
  context
    .bean(A)
    .scope('request')
    .factory(() => new Proxy({}, { get: () => expect.unreachable() }));
  await context.refresh();
  const scope = context.openScope();
  expect(typeof scope.get(A)).toBe('object');
  await scope.close();
});

test('50 racing callers build an async bean once', async () => {
  const context = createContext();
  const create = vi.fn(async () => (await tick(), {}));
  context.bean(A).lazy().factory(create);
  const results = await Promise.all(Array.from({ length: 50 }, () => context.resolve(A)));
  expect(new Set(results).size).toBe(1);
  expect(create.mock.calls.length).toBe(1);
});

test('calls of refresh share one run, in which independent async beans overlap', async () => {
  const first = gate();
  const second = gate();
  const context = createContext();
  context.bean(A).factory(() => (first.open('a'), second.promise));
  context.bean(B).factory(() => (second.open('b'), first.promise));
  expect(context.refresh()).toBe(context.refresh());
  await context.refresh();
  expect(context.get(A)).toBe('b');
  expect(context.get(B)).toBe('a');
});

test('a lazy bean waits to be needed, and get points to resolve while it is async', async () => {
  const context = createContext();
  const create = vi.fn(async () => 'late');
  context.bean(A).lazy().factory(create);
  await context.refresh();
  expect(create).not.toHaveBeenCalled();
  expect((await failureOf(() => context.get(A))).message).toMatch(/WRONG_STATE.*resolve/);
  expect(await context.resolve(A)).toBe('late');
  expect(context.get(A)).toBe('late');
  expect(create.mock.calls.length).toBe(1);
});

test('init finishes before dependents get the bean, and dependsOn orders without injecting', async () => {
  const steps = [];
  const context = createContext();
  context
    .bean(B)
    .dependsOn(A)
    .factory((...args) => steps.push(`b with ${args.length}`));
  context
    .bean(A)
    .factory(() => 'a')
    .init(async (a) => (await tick(), steps.push(`init ${a}`)));
  await context.refresh();
  expect(steps).toEqual(['init a', 'b with 0']);
});

test('a failed build is not cached, and its error has the path and the root cause', async () => {
  const cause = new Error('connect failed', { cause: new AggregateError([new Error('ECONNREFUSED')]) });
  const context = createContext();
  context.bean(A).lazy().factory(vi.fn().mockRejectedValueOnce(cause).mockReturnValue('up'));
  context
    .bean(B)
    .lazy()
    .factory([A], (a) => a);
  const error = await failureOf(context.resolve(B));
  expect(error.message).toBe('BEAN_FAILED: a failed to start: connect failed, caused by: ECONNREFUSED\n  b -> a');
  expect(error.cause).toBe(cause);
  expect(await context.resolve(B)).toBe('up');
});

test.each([undefined, null, 'text', { code: 7 }, Object.create(null), true])(
  'a factory that throws %j is BEAN_FAILED',
  async (thrown) => {
    const context = createContext();
    context.bean(A).factory(() => {
      throw thrown;
    });
    expect((await failureOf(context.refresh())).code).toBe('BEAN_FAILED');
  },
);

test('a failed start disposes what it built, late finishers before their dependencies, and starts nothing more', async () => {
  const closed = [];
  const note = (name) => closed.push(name);
  const context = createContext();
  context
    .bean(A)
    .factory(() => 'a')
    .dispose(note);
  context
    .bean(B)
    .factory([A], async () => (await tick(20), 'late'))
    .dispose(note);
  context.bean(C).factory([B], () => note('never built'));
  context
    .bean(D)
    .factory(() => 'failed init')
    .init(() => Promise.reject(new Error('boom')))
    .dispose(note);
  await failureOf(context.refresh());
  expect(closed).toEqual(['failed init', 'late', 'a']);
});

test('a hung factory does not hide a failure, and is disposed if it ever finishes', async () => {
  const hung = gate();
  const dispose = vi.fn();
  const context = createContext();
  context
    .bean(A)
    .factory(() => hung.promise)
    .dispose(dispose);
  context.bean(B).factory(() => Promise.reject(new Error('boom')));
  expect((await failureOf(context.refresh())).code).toBe('BEAN_FAILED');
  hung.open('very late');
  await tick();
  expect(dispose.mock.calls).toEqual([['very late']]);
});

test('a timeout names the hung factory and not those that wait for it', async () => {
  const dispose = vi.fn();
  const context = createContext({ timeout: 20 });
  context.bean(B).factory([A], () => 1);
  context.bean(A).factory(() => new Promise(() => {}));
  context
    .bean(C)
    .factory(async () => 1)
    .dispose(dispose);
  expect((await failureOf(context.refresh())).message).toMatch(/^TIMEOUT.*Still pending: a\./);
  expect(dispose).toHaveBeenCalledOnce();
});

test('after a failure the report works, and the next refresh starts afresh, sources included', async () => {
  let loads = 0;
  const context = createContext({ sources: [{ name: 'counter', load: () => ({ loads: ++loads }) }] });
  context
    .bean(A)
    .factory(() => (context.environment.get('loads') === '1' ? Promise.reject(new Error('first')) : 'second'));
  await failureOf(context.refresh());
  expect((await context.report()).problems).toMatchObject([{ code: 'BEAN_FAILED' }]);
  expect((await failureOf(() => context.get(A))).code).toBe('WRONG_STATE');
  await context.refresh();
  expect(context.get(A)).toBe('second');
  expect((await context.report()).problems).toEqual([]);
});

test.each(['sync', 'async', 'prototype'])(
  'a %s chain of 20,000 dependencies builds and closes in order',
  async (kind) => {
    const types = Array.from({ length: 20_000 }, (_, at) => token(`t${at}`));
    const closed = [];
    const context = createContext();
    for (const [at, type] of types.entries()) {
      const bean = context
        .bean(type)
        .dispose((depth) => closed.push(depth))
        .scope(kind === 'prototype' && at ? kind : 'singleton');
      if (types[at + 1]) bean.factory([types[at + 1]], (depth) => depth + 1);
      else bean.factory(() => (kind === 'async' ? Promise.resolve(1) : 1));
    }
    expect(await context.resolve(types[0])).toBe(20_000);
    await context.close();
    expect(closed).toEqual(types.map((_, at) => 20_000 - at));
  },
);

test('a prototype is new each time, also when its factory turns async or starts to throw', async () => {
  const dispose = vi.fn();
  const results = [1, 2, Promise.resolve(3), 4, new Error('boom')];
  const context = createContext();
  context
    .bean(A)
    .scope('prototype')
    .dispose(dispose)
    .factory(() => {
      const result = results.shift();
      if (result instanceof Error) throw result;
      return result;
    });
  await context.refresh();
  expect(context.get(A)).toBe(1);
  expect(context.get(A)).toBe(2);
  expect((await failureOf(() => context.get(A))).code).toBe('WRONG_STATE');
  expect(context.get(A)).toBe(4);
  expect((await failureOf(() => context.get(A))).code).toBe('BEAN_FAILED');
  await context.close();
  expect(dispose.mock.calls).toEqual([[3]]);
});

test('registration closes once planning begins, and beans are out of reach before that', async () => {
  const context = createContext();
  const builder = context.bean(A).value(1);
  const attempts = [() => context.get(A), () => context.has(A), () => context.environment, () => context.openScope()];
  for (const attempt of attempts) expect((await failureOf(attempt)).code).toBe('WRONG_STATE');
  await context.report();
  for (const attempt of [
    () => context.bean(B),
    () => context.override(A),
    () => context.import(),
    () => builder.primary(),
  ]) {
    expect((await failureOf(attempt)).code).toBe('WRONG_STATE');
  }
});
