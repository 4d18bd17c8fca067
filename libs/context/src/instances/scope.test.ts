import { createContext, CurrentContext, lazy, optional, scopeInput, token } from 'beanboot';
import { expect, test } from 'vitest';
import { failureOf, tick } from '@test/failure';

const [Session, Part, Service, Slow] = ['session', 'part', 'service', 'slow'].map(token);
const Tenant = scopeInput('tenant');

async function start() {
  const closed = [];
  const context = createContext();
  context
    .bean(Part)
    .scope('prototype')
    .factory(() => 'part')
    .dispose((it) => closed.push(it));
  context
    .bean(Session)
    .scope('request')
    .factory([Tenant, Part], (tenant) => ({ tenant }))
    .dispose(({ tenant }) => closed.push(tenant));
  context
    .bean(Slow)
    .scope('request')
    .factory(async () => (await tick(5), 'slow'))
    .dispose((it) => closed.push(it));
  context.bean(Service).factory([lazy(Session), lazy(Part)], (session, part) => ({ session, part }));
  await context.refresh();
  return { context, closed };
}

test('each scope has request beans of its own, and disposes them with their prototypes', async () => {
  const { context, closed } = await start();
  const [one, two] = ['one', 'two'].map((name) => context.openScope([[Tenant, name]]));
  expect(one.get(Session)).toBe(await one.resolve(Session));
  expect(one.get(Session).tenant).toBe('one');
  expect(two.get(Session).tenant).toBe('two');
  expect(one.get(Service)).toEqual(context.get(Service));
  await Promise.all([one.close(), one[Symbol.asyncDispose]()]);
  expect(closed).toEqual(['one', 'part']);
  expect((await failureOf(() => one.get(Service))).code).toBe('WRONG_STATE');
});

test("a singleton's lazy reaches the current request, and throws outside one", async () => {
  const { context, closed } = await start();
  const { session, part } = context.get(Service);
  const scope = context.openScope([[Tenant, 'acme']]);
  let straggler;
  const seen = await scope.run(async () => {
    await tick();
    straggler = tick(30).then(() => session.get());
    return [session.get().tenant, part.get()];
  });
  expect(seen).toEqual(['acme', 'part']);
  await scope.close();
  expect(closed.sort()).toEqual(['acme', 'part', 'part']);
  for (const attempt of [straggler, () => session.get(), () => context.get(Session)]) {
    expect((await failureOf(attempt)).message).toMatch(/WRONG_STATE: session belongs to a request/);
  }
});

test('closing a scope waits for a build under way, and disposes it', async () => {
  const { context, closed } = await start();
  const scope = context.openScope();
  const building = failureOf(scope.resolve(Slow));
  await scope.close();
  expect(closed).toEqual(['slow']);
  expect((await building).code).toBe('WRONG_STATE');
});

test('an input that was not given is missing, unless it is optional', async () => {
  const scope = (await start()).context.openScope();
  expect((await failureOf(() => scope.get(Session))).message).toContain('This scope has no tenant');
  expect(scope.get(optional(Tenant))).toBeUndefined();
});

test('a singleton reaches an input through lazy, inside a request only', async () => {
  const context = createContext();
  context.bean(Service).factory([lazy(Tenant)], (tenant) => tenant);
  const tenant = await context.resolve(Service);
  expect(context.openScope([[Tenant, 'acme']]).run(() => tenant.get())).toBe('acme');
  for (const attempt of [() => tenant.get(), () => context.get(Tenant)])
    expect((await failureOf(attempt)).code).toBe('WRONG_STATE');
});

test('a bean can inject its context', async () => {
  const context = createContext();
  context.bean(Service).factory([CurrentContext], (it) => ({ it }));
  expect((await context.resolve(Service)).it).toBe(context);
});

test("a parent's singleton reaches the request of a child's scope", async () => {
  const { context: parent } = await start();
  const child = createContext({ parent });
  await child.refresh();
  expect(child.openScope([[Tenant, 'child']]).run(() => child.get(Service).session.get().tenant)).toBe('child');
});

test("a disposer can read its scope's inputs through lazy", async () => {
  const User = scopeInput('user');
  const Audit = token('audit');
  const seen = [];
  const context = createContext();
  context
    .bean(Audit)
    .scope('request')
    .factory([lazy(User)], (user) => user)
    .dispose((user) => seen.push(user.get()));
  await context.refresh();
  const scope = context.openScope([[User, 'ann']]);
  scope.get(Audit);
  await scope.close();
  expect(seen).toEqual(['ann']);
});
