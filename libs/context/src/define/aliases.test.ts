import { configuration, createContext, named, onBean, token } from 'beanboot';
import { expect, test } from 'vitest';

const Store = token('store');

async function started(declare) {
  const context = createContext({ env: {} });
  declare(context);
  await context.refresh();
  return context;
}

test('an alias gives the very bean that its name gives', async () => {
  const context = await started((c) =>
    c
      .bean(Store)
      .named('main')
      .alias('old', 'older')
      .factory(() => ({})),
  );
  expect(context.get(named(Store, 'old'))).toBe(context.get(named(Store, 'main')));
  expect(context.get(named(Store, 'older'))).toBe(context.get(Store));
});

test('a qualified bean without a name is found by its alias', async () => {
  const context = await started((c) => c.bean(Store).alias('old').qualified().value(1));
  expect(context.get(named(Store, 'old'))).toBe(1);
});

test('a condition sees an alias', async () => {
  const Other = token('other');
  const context = await started((c) => {
    c.bean(Store).alias('old').value(1);
    c.bean(Other)
      .when(onBean({ names: ['old'] }))
      .value(2);
  });
  expect(context.has(Other)).toBe(true);
});

test('an override answers to the aliases of what it replaces', async () => {
  const context = await started((c) => {
    c.bean(Store).named('main').alias('old').value('real');
    c.override(Store).value('fake');
  });
  expect(context.get(named(Store, 'old'))).toBe('fake');
});

test("an alias that is another bean's name is refused by that name", async () => {
  const start = started((c) => {
    c.bean().named('a').alias('b').value(1);
    c.bean().named('b').value(2);
  });
  await expect(start).rejects.toThrow('DUPLICATE_NAME: 2 beans are named "b".');
});

test('a bean may repeat its own name among its aliases', async () => {
  const context = await started((c) => c.bean(Store).named('a').alias('a', 'b', 'b').value(1));
  expect(context.get(named(Store, 'b'))).toBe(1);
});

test('explain takes an alias', async () => {
  const context = await started((c) => c.bean(Store).named('main').alias('old').value(1));
  expect(await context.explain('old')).toContain('main in the application: registered');
});

test.each([
  { where: 'alone', imports: (Mailer) => [Mailer] },
  { where: 'beside a configuration', imports: (Mailer) => [configuration('a').define(), Mailer] },
])('importing a class $where says how to declare it', async ({ imports }) => {
  await expect(started((c) => c.import(imports(class Mailer {})))).rejects.toThrow(
    /imports Mailer that is no configuration.*declare a class with bean\(\)\.class/,
  );
});
